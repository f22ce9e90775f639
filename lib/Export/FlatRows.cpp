// The flat system as rows of text: what tables and PRISM's explicit files share.
#include "FlatRows.h"

#include "spa/Analysis/Composition.h"
#include "spa/Support/Numbers.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <limits>
#include <ostream>
#include <set>
#include <utility>

namespace spa::writing {
namespace {

constexpr std::size_t textBlockSize = std::size_t{1} << 18;
constexpr unsigned rateCacheBits = 10;
/// Short texts are copied in pieces of this size, which is faster than copying them exactly.
constexpr std::size_t copyPiece = 16;

} // namespace

FlatRows::FlatRows(PassContext &pass, const StateLayout &layout, Order order)
    : layout(layout), words(layout.words()), order(order),
      keepsSelfloops(pass.context.settings.flatSelfloops == FlatSelfloops::Keep) {
  const Model &model = *pass.module.model;
  for (const Action &action : model.actions)
    labelTexts.push_back(action.label);
  std::sort(labelTexts.begin(), labelTexts.end());
  labelTexts.erase(std::unique(labelTexts.begin(), labelTexts.end()), labelTexts.end());
  for (const Action &action : model.actions) {
    const auto label = std::lower_bound(labelTexts.begin(), labelTexts.end(), action.label);
    actions.push_back({Successors(pass.module, layout, action),
                       static_cast<std::uint32_t>(label - labelTexts.begin())});
  }
  if (actions.size() <= batchSize)
    return;
  for (const Process &process : model.processes)
    offered.emplace_back(process.stateCount());
  for (std::size_t action = 0; action < actions.size(); ++action)
    for (const LocalTransition &transition : model.actions[action].transitions)
      offered[transition.process.index()][transition.source.index()].emplace_back(action);
}

std::vector<ActionId> FlatRows::actionsIn(std::span<const Word> states) const {
  std::vector<ActionId> found;
  if (offered.empty()) {
    for (std::size_t action = 0; action < actions.size(); ++action)
      found.emplace_back(action);
    return found;
  }
  for (std::size_t process = 0; process < offered.size(); ++process) {
    std::set<LocalState> locals;
    for (std::size_t first = 0; first < states.size(); first += words)
      locals.insert(layout.get(states.subspan(first, words), ProcessId(process)));
    for (const LocalState local : locals) {
      const std::vector<ActionId> &own = offered[process][local.index()];
      found.insert(found.end(), own.begin(), own.end());
    }
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void FlatRows::load(std::span<const Word> states) {
  rows.resize(states.size() / words);
  for (std::vector<FlatRow> &own : rows)
    own.clear();
  for (const ActionId id : actionsIn(states)) {
    LabelledAction &action = actions[id.index()];
    const SuccessorList &list = action.successors.from(states);
    for (std::size_t i = 0; i < list.size(); ++i)
      if (isRow(states, list, i))
        rows[list.source(i)].push_back({list.target(i).data(), action.label, id, list.rate(i)});
  }
  for (std::vector<FlatRow> &own : rows)
    sortAndMerge(own);
}

std::size_t FlatRows::countDeadlocks(std::span<const Word> states) {
  std::vector<std::uint8_t> isStuck(states.size() / words, 1);
  std::size_t count = isStuck.size();
  for (const ActionId action : actionsIn(states)) {
    if (count == 0)
      break;
    const SuccessorList &list = actions[action.index()].successors.from(states);
    for (std::size_t i = 0; i < list.size(); ++i)
      if (isRow(states, list, i))
        count -= std::exchange(isStuck[list.source(i)], 0);
  }
  return count;
}

bool FlatRows::isRow(std::span<const Word> states, const SuccessorList &list,
                     std::size_t index) const {
  const StateRef target = list.target(index);
  return keepsSelfloops ||
         !std::equal(target.begin(), target.end(), &states[list.source(index) * words]);
}

void FlatRows::sortAndMerge(std::vector<FlatRow> &own) const {
  const auto before = [&](const FlatRow &a, const FlatRow &b) {
    if (order == Order::Target || a.label == b.label)
      for (std::size_t word = 0; word < words; ++word)
        if (a.target[word] != b.target[word])
          return a.target[word] < b.target[word];
    return a.label < b.label;
  };
  std::sort(own.begin(), own.end(), before);
  std::size_t kept = 0;
  for (const FlatRow &row : own) {
    if (kept > 0 && !before(own[kept - 1], row))
      own[kept - 1].rate = totalRate(own[kept - 1].rate, row.rate);
    else
      own[kept++] = row;
  }
  own.resize(kept);
}

TextBuffer::TextBuffer(std::ostream &out)
    : out(out), block(textBlockSize), rateTexts(std::size_t{1} << rateCacheBits) {}

void TextBuffer::addInteger(std::uint64_t value) {
  constexpr std::size_t digits = std::numeric_limits<std::uint64_t>::digits10 + 1;
  char *begin = room(digits);
  used += static_cast<std::size_t>(std::to_chars(begin, begin + digits, value).ptr - begin);
}

void TextBuffer::addRate(double rate) {
  constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15;
  const std::uint64_t hash = std::bit_cast<std::uint64_t>(rate) * goldenRatio;
  RateText &cached = rateTexts[hash >> (64 - rateCacheBits)];
  if (cached.rate != rate)
    cached = {rate, formatNumber(rate)};
  add(cached.text);
}

void TextBuffer::flush() {
  out.write(block.data(), static_cast<std::streamsize>(used));
  used = 0;
}

void TextBuffer::makeRoom(std::size_t size) {
  flush();
  block.resize(std::max(block.size(), size));
}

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
