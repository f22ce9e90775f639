// Writes expressions in PRISM's syntax.
#include "ExprFunctions.h"
#include "spa/Support/Numbers.h"

#include <algorithm>
#include <cmath>

namespace spa {
namespace {

/// How tightly an operator binds, from least to most.
enum class Binding {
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
  Binding binding;
  std::string_view text;
};

/// A power is written with `pow`, which older versions of PRISM read too.
constexpr std::array<OperatorSpelling, 17> operatorSpellings{{
    {ExprKind::Conditional, Binding::Conditional, " ? "},
    {ExprKind::Implies, Binding::Implies, " => "},
    {ExprKind::Iff, Binding::Iff, " <=> "},
    {ExprKind::Or, Binding::Or, " | "},
    {ExprKind::And, Binding::And, " & "},
    {ExprKind::Not, Binding::Not, "!"},
    {ExprKind::Equal, Binding::Equality, " = "},
    {ExprKind::NotEqual, Binding::Equality, " != "},
    {ExprKind::Less, Binding::Relation, " < "},
    {ExprKind::LessEqual, Binding::Relation, " <= "},
    {ExprKind::Greater, Binding::Relation, " > "},
    {ExprKind::GreaterEqual, Binding::Relation, " >= "},
    {ExprKind::Add, Binding::Sum, " + "},
    {ExprKind::Subtract, Binding::Sum, " - "},
    {ExprKind::Multiply, Binding::Product, " * "},
    {ExprKind::Divide, Binding::Product, " / "},
    {ExprKind::Negate, Binding::Sign, "-"},
}};

Binding tighterThan(Binding binding) { return static_cast<Binding>(static_cast<int>(binding) + 1); }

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
  void print(const Expr &expr, Binding least = Binding::Conditional) {
    const auto *spelling =
        std::find_if(operatorSpellings.begin(), operatorSpellings.end(),
                     [&](const OperatorSpelling &entry) { return entry.kind == expr.kind; });
    if (spelling == operatorSpellings.end()) {
      printAtom(expr);
    } else if (expr.operands.empty()) {
      text += expr.kind == ExprKind::And ? "true" : "false";
    } else {
      text += spelling->binding < least ? "(" : "";
      printOperator(expr, *spelling);
      text += spelling->binding < least ? ")" : "";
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
    const Binding own = spelling.binding;
    if (own == Binding::Not || own == Binding::Sign) {
      text += spelling.text;
      // `!x = 1` means `!(x = 1)`, but few readers would take it so.
      print(expr.operands[0], own == Binding::Not ? Binding::Sign : Binding::Atom);
      return;
    }
    const bool groupsRight = own == Binding::Conditional || own == Binding::Implies;
    const bool groupsFreely = own == Binding::And || own == Binding::Or;
    const std::size_t loose = groupsRight ? expr.operands.size() - 1 : 0;
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      if (i > 0)
        text += own == Binding::Conditional && i == 2 ? " : " : spelling.text;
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
