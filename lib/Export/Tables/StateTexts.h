// The values of flat states as text, for tables and explicit files.
#pragma once

#include "spa/IR/StateLayout.h"

namespace spa::writing {

/// The values of a flat state in the order of `Model::variables`, each followed by a comma.
class StateTexts {
public:
  using Format = std::function<std::string(const Variable &, std::int32_t value)>;

  StateTexts(const Model &model, const StateLayout &layout, const Format &format);

  /// The text holds until the next call.
  std::string_view of(StateRef state);

private:
  /// Neighbouring variables of one process.
  struct Run {
    ProcessId process;
    std::string texts;               ///< For one local state after another.
    std::vector<std::size_t> starts; ///< By local state, and then the end.
  };

  const StateLayout &layout;
  std::vector<Run> runs;
  std::vector<char> text;
};

} // namespace spa::writing
