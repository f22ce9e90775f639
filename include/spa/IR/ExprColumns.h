// Operators applied to many values at once.
#pragma once

#include "spa/IR/Expr.h"

namespace spa {

/// As `applyOperator`, for each of `rows` rows. `columns` holds the values of up to three
/// operands, one operand after the other. The results replace those of the first.
void applyOperatorToColumns(const Expr &node, std::span<double> columns, std::size_t rows);

} // namespace spa
