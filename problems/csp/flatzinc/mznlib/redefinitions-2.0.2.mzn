predicate symmetry_breaking_constraint(var bool: b) = b;
predicate redundant_constraint(var bool: b) = b;

predicate salsa_element(var int: index, array[int] of var int: x, var int: result, int: first);
predicate salsa_bool_element(var int: index, array[int] of var bool: x, var bool: result, int: first);

predicate array_var_int_element_nonshifted(var int: idx, array[int] of var int: x, var int: c) =
    salsa_element(idx, array1d(x), c, min(index_set(x)));
predicate array_var_bool_element_nonshifted(var int: idx, array[int] of var bool: x, var bool: c) =
    salsa_bool_element(idx, array1d(x), c, min(index_set(x)));
predicate array_var_set_element_nonshifted(var int: idx, array[int] of var set of int: x, var set of int: c) =
    array_var_set_element(idx + 1 - min(index_set(x)), array1d(x), c);

% The solver refuses floats by name.
predicate array_var_float_element_nonshifted(var int: idx, array[int] of var float: x, var float: c);
