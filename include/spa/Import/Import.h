// Reads models and targets. Every function throws a located `Error` for bad input.
#pragma once

#include "spa/IR/Module.h"
#include "spa/Support/Context.h"

#include <string>

namespace spa {

syntax::File parseModel(const Source &source, Language language, Context &context);

/// Parses `source` as .spa, PRISM or the JSON IR, by its extension or else by its content. A
/// document's source is parsed again, so the module has syntax whenever it has a source.
Module importModule(Source source, Context &context);

RuleSet parseRules(Source source, const Model &model, Context &context);

/// Reads rules, a table, or a .tra with the .sta beside it, by the extension of `path`.
Target readTarget(const std::string &path, const Model &model, Context &context);

} // namespace spa
