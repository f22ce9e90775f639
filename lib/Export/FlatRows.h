// The flat system as rows of text: what tables and PRISM's explicit files share.
#pragma once

#include "spa/Analysis/StateSpace.h"
#include "spa/Analysis/Successors.h"
#include "spa/Pass/Pass.h"

#include <cstring>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace spa::writing {

/// A flat transition from a state that is known.
struct FlatRow {
  const Word *target;
  std::uint32_t label; ///< An index into `FlatRows::labels`.
  ActionId action;     ///< One of those that give it.
  double rate;         ///< NaN if it depends on a `?`.
};

/// Gives the transitions of one state after another, with those of actions that share a label and
/// a target added up.
class FlatRows {
public:
  /// The number of states that `load` should be given.
  static constexpr std::size_t batchSize = 512;

  /// What the rows of a state are sorted by first. The other comes second.
  enum class Order { Label, Target };

  FlatRows(PassContext &pass, const StateLayout &layout, Order order);

  /// Sorted and distinct.
  const std::vector<std::string> &labels() const { return labelTexts; }
  void load(std::span<const Word> states);
  /// The rows of the loaded state at `place`.
  std::span<const FlatRow> rowsOf(std::size_t place) const { return rows[place]; }

  /// How many of `states` have no rows. This is much faster than `load`, which it outdates.
  std::size_t countDeadlocks(std::span<const Word> states);

private:
  struct LabelledAction {
    Successors successors;
    std::uint32_t label;
  };

  /// The actions that may be enabled in `states`, sorted. A model with an action for each of its
  /// states must not try them all everywhere.
  std::vector<ActionId> actionsIn(std::span<const Word> states) const;
  bool isRow(std::span<const Word> states, const SuccessorList &list, std::size_t index) const;
  void sortAndMerge(std::vector<FlatRow> &own) const;

  const StateLayout &layout;
  std::size_t words;
  Order order;
  bool keepsSelfloops;
  std::vector<std::string> labelTexts;
  std::vector<LabelledAction> actions;
  /// By process and local state. Empty if there are so few actions that all are tried.
  std::vector<std::vector<std::vector<ActionId>>> offered;
  std::vector<std::vector<FlatRow>> rows;
};

/// Gathers small pieces of text, and hands them to a stream in large blocks.
class TextBuffer {
public:
  explicit TextBuffer(std::ostream &out);

  void add(std::string_view text) {
    std::memcpy(room(text.size()), text.data(), text.size());
    used += text.size();
  }
  void add(char c) {
    *room(1) = c;
    ++used;
  }
  void addInteger(std::uint64_t value);
  void addRate(double rate);
  void flush();

private:
  char *room(std::size_t size) {
    if (used + size > block.size())
      makeRoom(size);
    return block.data() + used;
  }
  void makeRoom(std::size_t size);

  struct RateText {
    double rate = -1;
    std::string text;
  };

  std::ostream &out;
  std::vector<char> block;
  std::size_t used = 0;
  std::vector<RateText> rateTexts; ///< A cache, since most models have few distinct rates.
};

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
