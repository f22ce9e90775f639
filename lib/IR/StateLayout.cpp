// Lays processes out in words, and names packed states.
#include "spa/IR/StateLayout.h"

#include <algorithm>
#include <bit>
#include <limits>

namespace spa {

StateLayout::StateLayout(const Model &model) : fields(model.processes.size()) {
  // Filling from the right keeps a narrow state a small number, which can index a bitset.
  std::uint32_t word = 0;
  std::uint32_t used = 0;
  for (std::size_t process = fields.size(); process-- > 0;) {
    const auto bits = static_cast<std::uint32_t>(
        std::bit_width(std::max<std::size_t>(model.processes[process].stateCount(), 1) - 1));
    if (used + bits > std::numeric_limits<Word>::digits) {
      ++word;
      used = 0;
    }
    fields[process] = {word, bits == 0 ? 0 : used, (Word{1} << bits) - 1};
    used += bits;
  }
  for (Field &field : fields)
    field.word = word - field.word;
  wordCount = word + 1;
}

void StateLayout::append(std::span<const LocalState> locals, std::vector<Word> &states) const {
  states.resize(states.size() + wordCount);
  for (std::size_t process = 0; process < locals.size(); ++process)
    set(std::span(states).last(wordCount), ProcessId(process), locals[process]);
}

std::vector<Word> packedInitialStates(const Model &model, const StateLayout &layout) {
  std::vector<Word> states;
  const std::size_t width = model.processes.size();
  for (std::size_t number = 0; number < model.initialStateCount(); ++number)
    layout.append(std::span(model.initialStates).subspan(number * width, width), states);
  return states;
}

std::vector<std::int32_t> valuesOf(const Model &model, const StateLayout &layout, StateRef state) {
  std::vector<std::int32_t> values;
  values.reserve(model.variables.size());
  for (const Variable &variable : model.variables)
    values.push_back(model.valueOf(variable, layout.get(state, variable.process)));
  return values;
}

std::string stateName(const Model &model, const StateLayout &layout, StateRef state) {
  std::string text;
  for (const Variable &variable : model.variables) {
    const Process &process = model[variable.process];
    const LocalState local = layout.get(state, variable.process);
    text += (text.empty() ? "" : ", ") + variable.name + '=';
    text += process.isTrap(local) ? "?" : variable.format(model.valueOf(variable, local));
  }
  return '(' + text + ')';
}

} // namespace spa
