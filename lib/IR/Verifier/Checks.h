// The checks that the parts of the verifier share.
#pragma once

#include "spa/IR/Module.h"

namespace spa::verifier {

/// Throws "`subject` `complaint`" unless `holds`.
void require(bool holds, std::string_view subject, std::string_view complaint);

void checkRange(SourceRange range, const Source &source, std::string_view subject);

struct ExprPlace {
  const Model &model;
  const Source &source;
  std::string subject;
  bool inRule = false; ///< Primes and `rate` are allowed.
};

/// Checks that `expr` is resolved, and that it can stand for a `wanted` if one is given.
void checkExpr(const Expr &expr, const ExprPlace &place, std::optional<Type> wanted = {});

/// Checks the model and its baseline.
void checkModel(const Module &module);

void checkTarget(const Target &target, const Model &model);

} // namespace spa::verifier
