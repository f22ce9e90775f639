// Walks the families of edits: nodes are decided from the root down, and then selfloops.
#pragma once

#include "Problem.h"
#include "SelfloopChoices.h"

namespace spa::lifting {

/// All the edits that agree with the decisions made so far.
struct Branch {
  std::vector<NodeId> synchronised = {}; ///< Decided to gain the action.
  std::vector<NodeId> kept = {};         ///< Decided not to.
  Relaxation relaxation = {};            ///< Its opaque subtrees are undecided.
  std::vector<Choice> choices = {};      ///< Empty until every node is decided.

  /// Every edit in which only the processes of `mayGain` gain selfloops.
  static Branch undecided(const Problem &problem, std::vector<bool> mayGain);
  /// The decisions in words.
  std::string describe(const Model &model) const;
};

/// A branch with its equations. If `complete`, any solution of them is an edit that keeps the
/// sample's transitions; if not, they are a relaxation of every edit in the branch.
struct Candidate {
  Branch branch;
  Action action; ///< With the branch's synchronisations.
  ActionEquations equations;
  bool complete = false;
};

/// A complete candidate with values for its unknowns.
struct Found {
  Candidate candidate;
  Solution solution;
};

class BranchVisitor {
public:
  enum class Next { Descend, BackUp, Stop };

  virtual ~BranchVisitor() = default;
  virtual Next visit(Candidate &candidate) = 0;
  /// Called for a branch in which every edit changes the transitions.
  virtual void refuse(const Branch & /*branch*/, const Obstacle & /*obstacle*/) {}
};

/// Visits depth first, each node as it is before synchronising. Returns false if it was stopped,
/// by the visitor or by the time limit.
bool walk(Problem &problem, Branch start, BranchVisitor &visitor);

} // namespace spa::lifting
