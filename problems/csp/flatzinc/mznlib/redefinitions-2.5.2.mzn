predicate salsa_matrix(var int: row, var int: column, array[int] of var int: x, var int: result,
                       int: width, int: first_row, int: first_column);
predicate salsa_bool_matrix(var int: row, var int: column, array[int] of var bool: x, var bool: result,
                            int: width, int: first_row, int: first_column);

predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2, array[int, int] of var int: x, var int: c) =
    salsa_matrix(idx1, idx2, array1d(x), c,
                 card(index_set_2of2(x)), min(index_set_1of2(x)), min(index_set_2of2(x)));

predicate array_var_bool_element2d_nonshifted(var int: idx1, var int: idx2,
                                              array[int, int] of var bool: x, var bool: c) =
    salsa_bool_matrix(idx1, idx2, array1d(x), c,
                      card(index_set_2of2(x)), min(index_set_1of2(x)), min(index_set_2of2(x)));

predicate array_var_set_element2d_nonshifted(var int: idx1, var int: idx2,
                                             array[int, int] of var set of int: x, var set of int: c) =
    let {
        set of int: rows = index_set_1of2(x);
        set of int: columns = index_set_2of2(x);
    } in array_var_set_element((idx1 - min(rows)) * card(columns) + idx2 - min(columns) + 1, array1d(x), c);

% The solver refuses floats by name.
predicate array_var_float_element2d_nonshifted(var int: idx1, var int: idx2,
                                               array[int, int] of var float: x, var float: c);
