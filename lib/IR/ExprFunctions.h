// What the files on expressions share: PRISM's built-in functions, and the types of results.
#pragma once

#include "spa/IR/Expr.h"

#include <array>
#include <string_view>

namespace spa {

struct BuiltinFunction {
  std::string_view name;
  ExprKind kind;
  std::size_t arity; ///< 0 for any number of arguments.
};

inline constexpr std::array<BuiltinFunction, 8> builtinFunctions{{
    {"min", ExprKind::Min, 0},
    {"max", ExprKind::Max, 0},
    {"floor", ExprKind::Floor, 1},
    {"ceil", ExprKind::Ceil, 1},
    {"round", ExprKind::Round, 1},
    {"pow", ExprKind::Power, 2},
    {"mod", ExprKind::Mod, 2},
    {"log", ExprKind::Log, 2},
}};

/// The type of `node`, if its operands are well typed.
Type resultType(const Expr &node);

} // namespace spa
