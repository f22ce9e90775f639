// The actions that each part of a model can perform when it runs alone.
#pragma once

#include "spa/IR/Module.h"
#include "spa/Support/Context.h"

#include <vector>

namespace spa {

/// Act_perf, by node: those of `asked` that the subtree can perform in isolation, in the same
/// order. A transition that reads a process outside the subtree counts as enabled. Throws if that
/// takes more states of one subtree than `Limits::localStates`.
std::vector<std::vector<ActionId>> performableActions(const Module &module, const Context &context,
                                                      const std::vector<ActionId> &asked);

} // namespace spa
