// Expressions, with PRISM's operators, types and meaning.
#pragma once

#include "spa/IR/Ids.h"
#include "spa/Support/Source.h"

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace spa {

/// `State` is the type of a .spa leaf, whose values are its state names.
enum class Type : std::uint8_t { Bool, Int, Double, State };

enum class ExprKind : std::uint8_t {
  Literal,  ///< `value`; `name` keeps the constant or state name that it stands for, if any.
  Name,     ///< `name`, perhaps primed. Only as parsed.
  Call,     ///< The function `name`. Only as parsed.
  Variable, ///< `variable`, perhaps primed; `name` is its name.
  Rate,     ///< In a rule, the rate so far.
  Not,
  Negate,
  And, ///< And, Or, Min and Max take any number of operands.
  Or,
  Implies,
  Iff,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Add,
  Subtract,
  Multiply,
  Divide,
  Power,
  Conditional,
  Min,
  Max,
  Floor,
  Ceil,
  Round,
  Mod,
  Log,
};

/// An expression is *resolved* once it has no Name or Call and every node has its type. Values of
/// all types are held as doubles: PRISM's integers have 32 bits, and true is 1.
struct Expr {
  ExprKind kind = ExprKind::Literal;
  Type type = Type::Int;
  bool primed = false;
  VariableId variable = {};
  double value = 0;
  std::string name = {};
  std::vector<Expr> operands = {};
  SourceRange range = {}; ///< Includes any parentheses around the expression.

  static Expr literal(double value, Type type) { return {.type = type, .value = value}; }
};

/// Thrown for an integer overflow or an undefined operation. The caller knows the file and the
/// state, and turns it into an `Error`.
struct EvaluationError {
  std::string message;
  SourceRange range;
};

/// The values of all variables by `VariableId`, before and after a transition, and its rate.
struct Environment {
  std::span<const std::int32_t> source = {};
  std::span<const std::int32_t> target = {};
  double rate = 0;
};

/// Applies the operator of `node` to its operands' values. All evaluators go through here.
double applyOperator(const Expr &node, std::span<const double> operands);

/// Evaluates a resolved expression. And, Or, Implies and Conditional are lazy.
double evaluate(const Expr &expr, const Environment &environment = {});

/// The same, but NaN if the evaluation fails.
double evaluateOrNaN(const Expr &expr, const Environment &environment = {});

/// Gives the resolved expression that a Name node stands for, or throws.
using NameLookup = std::function<Expr(const Expr &name)>;

/// Resolves names and calls and checks types, but folds nothing. Throws errors located in `source`.
/// What `lookup` gives takes the range of the name.
Expr resolve(const Expr &expr, const NameLookup &lookup, const Source &source);

/// "a Boolean", "an integer", "a real number" or "a state".
std::string_view describe(Type type);

/// How PRISM declares the type: "bool", "int" or "double".
std::string_view keywordOf(Type type);

/// Throws "`what` must be ..." unless the resolved `expr` can stand for a `wanted`. An integer can
/// stand for a real number.
void requireType(const Expr &expr, Type wanted, std::string_view what, const Source &source);

/// The variables that `expr` reads, primed or not, sorted and distinct.
std::vector<VariableId> variablesOf(const Expr &expr);

/// Writes `expr` in PRISM's syntax, with only the parentheses that it needs.
std::string toString(const Expr &expr);

} // namespace spa
