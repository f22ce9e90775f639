// The reachable flat states of a model.
#pragma once

#include "spa/IR/StateLayout.h"
#include "spa/Pass/AnalysisManager.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace spa {

/// States are numbered in ascending order of their words, whatever the number of threads.
/// Transitions are not stored: `Successors` makes them again.
class StateSpace {
public:
  const StateLayout &layout() const;
  std::size_t size() const;
  StateRef operator[](std::size_t index) const;
  std::optional<std::size_t> find(StateRef state) const;

  /// Counts of distinct (source, label, target).
  std::uint64_t transitionCount() const;
  std::uint64_t transitionCount(ActionId action) const;
};

/// Throws if the model reaches a trap or a bad residual rate, or has too many states.
struct StateSpaceAnalysis {
  using Result = StateSpace;
  static constexpr Preserved needs = Preserved::Transitions;
  static StateSpace run(const Module &module, Context &context, AnalysisManager &analyses);
};

} // namespace spa
