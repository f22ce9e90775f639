// Which optional selfloops an action must have, and must not have, to keep its transitions.
#pragma once

#include "spa/Analysis/Decomposition.h"

#include <optional>

namespace spa::lifting {

enum class Choice : std::uint8_t { Open, Forced, Banned };

/// A flat transition that no choice of the open selfloops gets right.
struct Obstacle {
  bool spurious = false; ///< If not, it is lost.
  std::size_t state = 0; ///< A number in the observations.
  std::vector<Word> target = {};
};

class SelfloopChoices {
public:
  using RateId = Decomposition::RateId;

  /// `made` is by `RateId`, or empty if nothing has been chosen yet.
  SelfloopChoices(const Decomposition &decomposition, FlatSelfloops flatSelfloops,
                  std::vector<Choice> made);

  /// Forces each selfloop that a wanted transition cannot do without, and bans each that no wanted
  /// transition can use or that is spurious by itself, until nothing more follows.
  std::optional<Obstacle> propagate();

  /// An open selfloop that is spurious together with other open ones, or an invalid id.
  RateId findConflict();

  const std::vector<Choice> &choices() const { return made; }
  /// By `RateId`, those that are not banned.
  std::vector<bool> usable() const;
  /// Whether a component has a selfloop that is not banned.
  bool mayLoop(std::size_t part) const;

private:
  /// Sets `looping` for a state, with or without its open selfloops.
  void assume(std::size_t state, bool withOpen);
  bool isOpen(std::size_t state, std::size_t part) const;
  bool derivable(std::size_t state, std::size_t transition);
  bool hasSpurious(std::size_t state);
  Obstacle spuriousIn(std::size_t state) const;
  Obstacle explainLoss(std::size_t state, std::size_t transition);
  void noteUses(std::size_t state, std::size_t transition, std::vector<bool> &used);
  std::optional<Obstacle> forceNeeded();
  std::optional<Obstacle> banSpurious();

  const Decomposition &decomposition;
  const Observations &observed;
  const std::vector<Decomposition::Part> &parts;
  bool countsFlatSelfloops;
  std::vector<Choice> made;
  std::vector<std::optional<std::size_t>> spuriousAt; ///< By `RateId`: the state that banned it.
  bool changed = false;
  std::vector<char> looping; ///< By part: whether the component is assumed to have a selfloop.
  std::vector<char> able;    ///< By part: whether it can do its share of the last transition tried.
};

} // namespace spa::lifting
