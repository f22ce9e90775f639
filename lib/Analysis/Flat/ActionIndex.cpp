// Finds the actions that a state may enable without trying each of them.
#include "ActionIndex.h"

#include <numeric>

namespace spa::flat {
namespace {

using AnchoredAction = std::pair<std::uint32_t, ActionId>; ///< With a local state that has a step.

void listAnchor(const LeafTable &leaf, ActionId action, std::vector<AnchoredAction> &anchored) {
  for (std::uint32_t row = 0; row < leaf.rows; ++row)
    if (leaf.starts[row] != leaf.starts[row + 1])
      anchored.emplace_back(leaf.sources.empty() ? leaf.low + row : leaf.sources[row], action);
}

} // namespace

ActionIndex::ActionIndex(const Model &model, const StateLayout &layout,
                         std::span<const Action> actions)
    : words(layout.words()) {
  std::vector<std::vector<AnchoredAction>> anchored(model.processes.size());
  double fanOut = 0;
  programs.reserve(actions.size());
  for (const Action &action : actions) {
    const ActionId id(programs.size());
    programs.push_back(compileAction(model, layout, action));
    fanOut = std::max(fanOut, programs.back().fanOut());
    for (const Operation &operation : programs.back().operations)
      if (operation.isAnchor)
        listAnchor(operation.leaves.front(), id,
                   anchored[operation.leaves.front().process.index()]);
  }
  statesPerBatch = flat::batchSize(fanOut, words);

  for (std::size_t process = 0; process < anchored.size(); ++process) {
    if (anchored[process].empty())
      continue;
    Column column{layout.field(ProcessId(process))};
    column.starts.assign(model.processes[process].stateCount() + 2, 0);
    for (const auto &[state, action] : anchored[process])
      ++column.starts[state + 2];
    std::partial_sum(column.starts.begin(), column.starts.end(), column.starts.begin());
    column.actions.resize(anchored[process].size());
    for (const auto &[state, action] : anchored[process])
      column.actions[column.starts[state + 1]++] = action;
    columns.push_back(std::move(column));
  }
}

std::span<const ActionId> Dispatcher::deal(std::span<const Word> states) {
  for (const ActionId action : dealt)
    hands[action.index()].clear();
  dealt.clear();
  const auto count = static_cast<std::uint32_t>(states.size() / index.words);
  for (std::uint32_t place = 0; place < count; ++place) {
    const Word *const state = states.data() + place * index.words;
    for (const ActionIndex::Column &column : index.columns) {
      const Word local = (state[column.field.word] >> column.field.shift) & column.field.mask;
      const std::uint32_t end = column.starts[local + 1];
      for (std::uint32_t at = column.starts[local]; at < end; ++at) {
        std::vector<std::uint32_t> &hand = hands[column.actions[at].index()];
        if (hand.empty())
          dealt.push_back(column.actions[at]);
        if (hand.empty() || hand.back() != place)
          hand.push_back(place);
      }
    }
  }
  return dealt;
}

} // namespace spa::flat
