// Refutes systems with sums by identities such as r1 + r4 = r2 + r3.
#pragma once

#include "spa/Solver/Solver.h"

namespace spa::solving {

/// Multiplies the sums out and takes each distinct product as one unknown, which makes the system
/// linear. Finds nothing if there would be too many products.
std::optional<Contradiction> findImbalance(const EquationSystem &system, double tolerance);

} // namespace spa::solving
