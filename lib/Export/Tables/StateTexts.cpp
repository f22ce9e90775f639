// The values of flat states as text, for tables and explicit files.
#include "StateTexts.h"

#include <algorithm>
#include <cstring>

namespace spa::writing {
namespace {

/// Short texts are copied in pieces of this size, which is faster than copying them exactly.
constexpr std::size_t copyPiece = 16;

} // namespace

StateTexts::StateTexts(const Model &model, const StateLayout &layout, const Format &format)
    : layout(layout) {
  std::size_t longest = 0;
  for (auto first = model.variables.begin(); first != model.variables.end();) {
    const auto last = std::find_if(first, model.variables.end(), [&](const Variable &variable) {
      return variable.process != first->process;
    });
    const Process &process = model[first->process];
    Run run{first->process, "", {0}};
    std::size_t longestOfRun = 0;
    for (std::size_t state = 0; state < process.ordinaryStates; ++state) {
      for (auto variable = first; variable != last; ++variable)
        run.texts += format(*variable, process.valuesOf(LocalState(state))[variable->slot]) + ',';
      longestOfRun = std::max(longestOfRun, run.texts.size() - run.starts.back());
      run.starts.push_back(run.texts.size());
    }
    run.texts.append(copyPiece, ' ');
    longest += longestOfRun;
    runs.push_back(std::move(run));
    first = last;
  }
  text.resize(longest + copyPiece);
}

std::string_view StateTexts::of(StateRef state) {
  char *end = text.data();
  for (const Run &run : runs) {
    const std::size_t local = layout.get(state, run.process).index();
    const char *own = run.texts.data() + run.starts[local];
    const std::size_t size = run.starts[local + 1] - run.starts[local];
    for (std::size_t done = 0; done < size; done += copyPiece)
      std::memcpy(end + done, own + done, copyPiece);
    end += size;
  }
  return {text.data(), static_cast<std::size_t>(end - text.data())};
}

} // namespace spa::writing
