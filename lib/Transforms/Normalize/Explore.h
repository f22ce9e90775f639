// Finds the automaton of one PRISM component.
#pragma once

#include "Residuals.h"

namespace spa::lowering {

/// Explores `component` from its initial states, assuming anything of the others. Moves to states
/// past the first `budget` lead to the automaton's frontier. `explored` has the automata known so
/// far, by process.
Automaton explore(const Program &program, const Component &component, std::uint64_t budget,
                  std::span<const Automaton> explored, Residuals &residuals,
                  const Context &context);

} // namespace spa::lowering
