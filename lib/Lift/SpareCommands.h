// Prefers the solution that changes the fewest commands of a PRISM model.
#pragma once

#include "spa/Analysis/Equations.h"

namespace spa::lifting {

/// One command adds all the selfloops of a module, however many of them differ from 1. So if all
/// the rates of a module have changed by one factor, and such a command can take that factor
/// instead, this gives the rates back their old values. No flat rate changes.
void spareCommands(const ActionEquations &equations, std::vector<double> &values);

} // namespace spa::lifting
