// Writes expressions in PRISM's syntax.
#include "ExprFunctions.h"
#include "spa/Support/Numbers.h"

#include <algorithm>
#include <cmath>

namespace spa {
namespace {

/// How tightly an operator binds, from least to most.
enum class Precedence {
  Conditional,
  Implies,
  Iff,
  Or,
  And,
  Not,
  Equality,
  Relation,
  Sum,
  Product,
  Sign,
  Atom,
};

struct OperatorSpelling {
  ExprKind kind;
  Precedence precedence;
  std::string_view text;
};

/// A power is written with `pow`, which older versions of PRISM read too.
constexpr std::array<OperatorSpelling, 17> operatorSpellings{{
    {ExprKind::Conditional, Precedence::Conditional, " ? "},
    {ExprKind::Implies, Precedence::Implies, " => "},
    {ExprKind::Iff, Precedence::Iff, " <=> "},
    {ExprKind::Or, Precedence::Or, " | "},
    {ExprKind::And, Precedence::And, " & "},
    {ExprKind::Not, Precedence::Not, "!"},
    {ExprKind::Equal, Precedence::Equality, " = "},
    {ExprKind::NotEqual, Precedence::Equality, " != "},
    {ExprKind::Less, Precedence::Relation, " < "},
    {ExprKind::LessEqual, Precedence::Relation, " <= "},
    {ExprKind::Greater, Precedence::Relation, " > "},
    {ExprKind::GreaterEqual, Precedence::Relation, " >= "},
    {ExprKind::Add, Precedence::Sum, " + "},
    {ExprKind::Subtract, Precedence::Sum, " - "},
    {ExprKind::Multiply, Precedence::Product, " * "},
    {ExprKind::Divide, Precedence::Product, " / "},
    {ExprKind::Negate, Precedence::Sign, "-"},
}};

Precedence tighterThan(Precedence precedence) {
  return static_cast<Precedence>(static_cast<int>(precedence) + 1);
}

std::string literalSpelling(const Expr &literal) {
  const double value = literal.value;
  if (!literal.name.empty())
    return literal.name;
  if (literal.type == Type::Bool)
    return value != 0 ? "true" : "false";
  if (std::isnan(value))
    return "(0 / 0)";
  if (std::isinf(value))
    return value > 0 ? "(1 / 0)" : "(-1 / 0)";
  const std::string text = formatNumber(value);
  const bool readsAsInteger = text.find_first_of(".e") == std::string::npos;
  return literal.type == Type::Double && readsAsInteger ? text + ".0" : text;
}

class ExprPrinter {
public:
  std::string text;

  /// Parenthesises `expr` if it binds less tightly than `least`.
  void print(const Expr &expr, Precedence least = Precedence::Conditional) {
    const auto *spelling =
        std::find_if(operatorSpellings.begin(), operatorSpellings.end(),
                     [&](const OperatorSpelling &entry) { return entry.kind == expr.kind; });
    if (spelling == operatorSpellings.end()) {
      printAtom(expr);
    } else if (expr.operands.empty()) {
      text += expr.kind == ExprKind::And ? "true" : "false";
    } else {
      text += spelling->precedence < least ? "(" : "";
      printOperator(expr, *spelling);
      text += spelling->precedence < least ? ")" : "";
    }
  }

private:
  void printAtom(const Expr &expr) {
    if (expr.kind == ExprKind::Literal)
      text += literalSpelling(expr);
    else if (expr.kind == ExprKind::Rate)
      text += "rate";
    else if (expr.kind == ExprKind::Name || expr.kind == ExprKind::Variable)
      text += expr.primed ? expr.name + '\'' : expr.name;
    else
      printCall(expr);
  }

  void printCall(const Expr &call) {
    std::string_view name = call.name;
    for (const BuiltinFunction &function : builtinFunctions)
      if (function.kind == call.kind)
        name = function.name;
    text.append(name).append("(");
    for (const Expr &operand : call.operands) {
      text += &operand == call.operands.data() ? "" : ", ";
      print(operand);
    }
    text += ')';
  }

  void printOperator(const Expr &expr, const OperatorSpelling &spelling) {
    const Precedence own = spelling.precedence;
    if (own == Precedence::Not || own == Precedence::Sign) {
      text += spelling.text;
      // `!x = 1` means `!(x = 1)`, but few readers would take it so.
      print(expr.operands[0], own == Precedence::Not ? Precedence::Sign : Precedence::Atom);
      return;
    }
    const bool groupsRight = own == Precedence::Conditional || own == Precedence::Implies;
    const bool groupsFreely = own == Precedence::And || own == Precedence::Or;
    const std::size_t loose = groupsRight ? expr.operands.size() - 1 : 0;
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      if (i > 0)
        text += own == Precedence::Conditional && i == 2 ? " : " : spelling.text;
      print(expr.operands[i], i == loose || groupsFreely ? own : tighterThan(own));
    }
  }
};

} // namespace

std::string toString(const Expr &expr) {
  ExprPrinter printer;
  printer.print(expr);
  return std::move(printer.text);
}

} // namespace spa
