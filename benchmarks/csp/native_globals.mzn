% Each of the standard library's hooks that Gecode 6.2 has a propagator for. See minizinc.py.

predicate gecode_all_different_int(array[int] of var int: x);
predicate fzn_all_different_int(array[int] of var int: x) = gecode_all_different_int(x);

predicate gecode_all_equal_int(array[int] of var int: x);
predicate fzn_all_equal_int(array[int] of var int: x) = gecode_all_equal_int(x);

predicate fzn_alldifferent_except_0(array[int] of var int: x) =
  let { array[int] of int: values = [v | v in dom_array(x)] } in gecode_global_cardinality_low_up_closed(
    x, values, [0 | v in values], [if v = 0 then length(x) else 1 endif | v in values]);

predicate gecode_among(var int: n, array[int] of var int: x, set of int: v);
predicate fzn_among(var int: n, array[int] of var int: x, set of int: v) = gecode_among(n, x, v);

predicate gecode_maximum_arg_int_offset(array[int] of var int: x, int: offset, var int: i);
predicate fzn_maximum_arg_int(array[int] of var int: x, var int: i) =
  gecode_maximum_arg_int_offset(x, min(index_set(x)), i);

predicate gecode_minimum_arg_int_offset(array[int] of var int: x, int: offset, var int: i);
predicate fzn_minimum_arg_int(array[int] of var int: x, var int: i) =
  gecode_minimum_arg_int_offset(x, min(index_set(x)), i);

predicate gecode_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w, int: first);
predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
  gecode_bin_packing_load(load, bin, w, min(index_set(load)));
predicate fzn_bin_packing_capa(array[int] of int: c, array[int] of var int: bin, array[int] of int: w) =
  gecode_bin_packing_load([let { var 0..c[b]: load } in load | b in index_set(c)], bin, w, min(index_set(c)));
predicate fzn_bin_packing(int: c, array[int] of var int: bin, array[int] of int: w) =
  gecode_bin_packing_load([let { var 0..c: load } in load | b in lb_array(bin)..ub_array(bin)], bin, w, lb_array(bin));

predicate gecode_circuit(int: offset, array[int] of var int: x);
predicate fzn_circuit(array[int] of var int: x) = let { int: first = min(index_set(x)) } in
  if first >= 0 then gecode_circuit(first, x) else gecode_circuit(0, [v - first | v in x]) endif;

predicate gecode_count(array[int] of var int: x, var int: y, var int: c);
predicate fzn_count_eq(array[int] of var int: x, var int: y, var int: c) = gecode_count(x, y, c);

predicate gecode_cumulatives(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b);
predicate fzn_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  gecode_cumulatives(s, d, r, b);
predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  if is_fixed(d) /\ lb_array(d) > 0 then gecode_cumulatives(s, d, [1 | v in s], 1)
  else forall(i, j in index_set(s) where i < j)(s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]) endif;

predicate gecode_nooverlap(array[int] of var int: x, array[int] of var int: w, array[int] of var int: y, array[int] of var int: h);
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: w, array[int] of var int: h) =
  gecode_nooverlap(x, w, y, h);

predicate gecode_disjoint(var set of int: s, var set of int: t);
predicate fzn_disjoint(var set of int: s, var set of int: t) = gecode_disjoint(s, t);

predicate gecode_global_cardinality(array[int] of var int: x, array[int] of int: v, array[int] of var int: n);
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: v, array[int] of var int: n) =
  gecode_global_cardinality(x, v, n);

predicate gecode_global_cardinality_closed(array[int] of var int: x, array[int] of int: v, array[int] of var int: n);
predicate fzn_global_cardinality_closed(array[int] of var int: x, array[int] of int: v, array[int] of var int: n) =
  gecode_global_cardinality_closed(x, v, n);

predicate gecode_global_cardinality_low_up(
  array[int] of var int: x, array[int] of int: v, array[int] of int: low, array[int] of int: up);
predicate fzn_global_cardinality_low_up(
  array[int] of var int: x, array[int] of int: v, array[int] of int: low, array[int] of int: up) =
  gecode_global_cardinality_low_up(x, v, low, up);

predicate gecode_global_cardinality_low_up_closed(
  array[int] of var int: x, array[int] of int: v, array[int] of int: low, array[int] of int: up);
predicate fzn_global_cardinality_low_up_closed(
  array[int] of var int: x, array[int] of int: v, array[int] of int: low, array[int] of int: up) =
  gecode_global_cardinality_low_up_closed(x, v, low, up);

predicate gecode_increasing_int(array[int] of var int: x);
predicate fzn_increasing_int(array[int] of var int: x) = gecode_increasing_int(x);

predicate gecode_inverse_offsets(array[int] of var int: f, int: f_first, array[int] of var int: g, int: g_first);
predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  gecode_inverse_offsets(f, min(index_set(g)), g, min(index_set(f)));

predicate gecode_array_bool_lt(array[int] of var bool: x, array[int] of var bool: y);
predicate fzn_lex_less_bool(array[int] of var bool: x, array[int] of var bool: y) = gecode_array_bool_lt(x, y);

predicate gecode_array_bool_lq(array[int] of var bool: x, array[int] of var bool: y);
predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) = gecode_array_bool_lq(x, y);

predicate gecode_array_int_lt(array[int] of var int: x, array[int] of var int: y);
predicate fzn_lex_less_int(array[int] of var int: x, array[int] of var int: y) = gecode_array_int_lt(x, y);

predicate gecode_array_int_lq(array[int] of var int: x, array[int] of var int: y);
predicate fzn_lex_lesseq_int(array[int] of var int: x, array[int] of var int: y) = gecode_array_int_lq(x, y);

predicate gecode_member_int(array[int] of var int: x, var int: y);
predicate fzn_member_int(array[int] of var int: x, var int: y) = gecode_member_int(x, y);

predicate gecode_nvalue(var int: n, array[int] of var int: x);
predicate fzn_nvalue(var int: n, array[int] of var int: x) = gecode_nvalue(n, x);

predicate gecode_regular(array[int] of var int: x, int: Q, int: S, array[int] of int: d, int: q0, set of int: F);
predicate fzn_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  gecode_regular(x, Q, S, array1d(d), q0, F);

predicate gecode_sort(array[int] of var int: x, array[int] of var int: y);
predicate fzn_sort(array[int] of var int: x, array[int] of var int: y) = gecode_sort(x, y);

predicate gecode_table_int(array[int] of var int: x, array[int] of int: t);
predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) = gecode_table_int(x, array1d(t));

predicate gecode_precede(array[int] of var int: x, int: s, int: t);
predicate fzn_value_precede_int(int: s, int: t, array[int] of var int: x) = gecode_precede(x, s, t);
