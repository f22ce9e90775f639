// A model arranged for drawing: by node and by process, with what a lifting changed marked.
#pragma once

#include "spa/IR/Module.h"

#include <optional>
#include <string>
#include <vector>

namespace spa::drawing {

/// A run of text, marked if it shows an edit.
struct Caption {
  std::string text = {};
  bool edited = false;
};

struct Arrow {
  ActionId action = {};
  LocalTransition transition = {};
  bool added = false;
  std::optional<LocalTransition> before = {}; ///< Present if the rate has changed.

  bool edited() const { return added || before.has_value(); }
};

/// As much of an automaton as can be read in one drawing.
struct Excerpt {
  std::vector<LocalState> states = {}; ///< Sorted.
  std::vector<Arrow> arrows = {};      ///< Sorted by source and target.
  std::string omission = {};           ///< Says how much is shown, unless it is all.
};

class EditedModel {
public:
  explicit EditedModel(const Module &module);

  const Model &model() const { return shown; }
  bool hasImpliedTree() const { return impliedTree; }
  const std::vector<Arrow> &arrowsOf(ProcessId process) const { return arrows[process.index()]; }
  /// Whether an inner node synchronises on more, or a leaf's automaton has changed.
  bool isEdited(NodeId node) const { return edited[node.index()]; }
  bool isInitial(ProcessId process, LocalState state) const;
  const std::vector<ActionId> &addedAt(NodeId node) const { return added[node.index()]; }

  /// "|||" or "|[a, b]|", with the added actions first, cut to about `length` characters.
  std::vector<Caption> operatorOf(NodeId node, std::size_t length) const;
  /// "(a, 2)", or "(a, 2 → 3)" for a changed rate.
  Caption captionOf(const Arrow &arrow) const;
  /// "2", "?", or "2 × (x + 1)" for a transition that reads other processes.
  std::string rateOf(const LocalTransition &transition) const;
  /// Prefers the edits, and then what lies near them or near the initial state.
  Excerpt excerptOf(ProcessId process, std::size_t maxStates, std::size_t maxArrows) const;

private:
  void addAction(ActionId id, const Action &before);

  const Model &shown;
  bool impliedTree;
  std::vector<std::vector<Arrow>> arrows;   ///< By process, sorted by source and target.
  std::vector<std::vector<ActionId>> given; ///< By node: its synchronisation set as it was read.
  std::vector<std::vector<ActionId>> added; ///< By node.
  std::vector<bool> edited;                 ///< By node.
};

} // namespace spa::drawing
