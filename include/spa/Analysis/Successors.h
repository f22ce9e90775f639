// The flat transitions of one action, from one state at a time.
#pragma once

#include "spa/IR/Module.h"

#include <vector>

namespace spa {

/// Transitions from one state, with distinct targets.
class SuccessorList {
public:
  std::size_t size() const;
  StateRef target(std::size_t index) const;
  /// NaN if the rate depends on a `?`.
  double rate(std::size_t index) const;
};

/// An action compiled to tables. `action` may be a trial copy, and need not outlive this. Each
/// thread needs an instance of its own.
class Successors {
public:
  Successors(const Module &module, const StateLayout &layout, const Action &action);

  /// The list holds until the next call. Targets may have traps.
  const SuccessorList &from(StateRef state);
};

} // namespace spa
