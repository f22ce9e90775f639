// The semantics of parallel composition. Everything that derives transitions goes by these rules.
#pragma once

namespace spa {

/// The rate of two steps that are taken together.
constexpr double jointRate(double left, double right) { return left * right; }

/// The rate of a transition that can be derived in two ways.
constexpr double totalRate(double one, double other) { return one + other; }

/// Which children of a node take a step, in the derivations of one given transition. A child that
/// takes a step and does not move takes a selfloop.
enum class Participants {
  None,   ///< The node cannot make the transition.
  Left,   ///< The left child alone.
  Right,  ///< The right child alone.
  Either, ///< One child or the other, at their `totalRate`.
  Both,   ///< Both together, at their `jointRate`.
};

constexpr Participants participantsAt(bool synchronises, bool leftMoves, bool rightMoves) {
  if (synchronises)
    return Participants::Both;
  if (leftMoves)
    return rightMoves ? Participants::None : Participants::Left;
  return rightMoves ? Participants::Right : Participants::Either;
}

/// Gives a node's value for one transition from its children's, in any algebra that has `none()`,
/// `joint(a, b)` and `total(a, b)`: rates, terms of equations, sets of processes.
template <class Algebra, class Value>
Value compose(Algebra &algebra, Participants participants, const Value &left, const Value &right) {
  switch (participants) {
  case Participants::Left:
    return left;
  case Participants::Right:
    return right;
  case Participants::Either:
    return algebra.total(left, right);
  case Participants::Both:
    return algebra.joint(left, right);
  case Participants::None:
    break;
  }
  return algebra.none();
}

} // namespace spa
