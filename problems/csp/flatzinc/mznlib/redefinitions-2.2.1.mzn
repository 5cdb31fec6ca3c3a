predicate salsa_pow(var int: x, var int: y, var int: z);

% The compiler gives a power no bounds, nor then any sum in which it stands.
predicate salsa_bound_power(var int: x, var int: y, var int: z) =
    if has_bounds(x) /\ has_bounds(y) then
        let { int: base = max([1, -lb(x), ub(x)]); int: exponent = max(ub(y), 0) } in
        if exponent * log10(base) <= 12.0 then
            z in (if lb(x) >= 0 then 0 else -pow(base, exponent) endif)..pow(base, exponent)
        else true endif
    else true endif;

predicate int_pow(var int: x, var int: y, var int: z) = salsa_bound_power(x, y, z) /\ salsa_pow(x, y, z);
predicate int_pow_fixed(var int: x, int: y, var int: z) = int_pow(x, y, z);
