include "salsa_natives.mzn";

predicate fzn_bin_packing(int: c, array[int] of var int: bin, array[int] of int: w) =
    if length(bin) = 0 then true
    else salsa_bin_packing(
        bin, w, [let { var 0..c: load :: is_defined_var } in load | each in lb_array(bin)..ub_array(bin)], lb_array(bin))
    endif;
