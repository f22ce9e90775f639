// Chooses the reader for a model or a target.
#include "spa/Import/Import.h"

#include "Parser/Parser.h"
#include "Tables/Tables.h"
#include "spa/IR/Document.h"
#include "spa/Support/Text.h"

namespace spa {
namespace {

/// Nothing for the JSON IR.
std::optional<Language> languageOf(const Source &source) {
  const std::string extension = extensionOf(source.name);
  if (extension == ".spa")
    return Language::Spa;
  if (extension == ".sm" || extension == ".prism" || extension == ".pm" || extension == ".nm")
    return Language::Prism;
  const std::size_t first = source.text.find_first_not_of(" \t\r\n");
  if (extension == ".json" || (first != std::string::npos && source.text[first] == '{'))
    return std::nullopt;
  return parser::guessLanguage(source);
}

} // namespace

syntax::File parseModel(const Source &source, Language language, Context &context) {
  if (language == Language::Spa)
    return parser::parseSpa(source, context);
  return parser::parsePrism(source, context);
}

Module importModule(Source source, Context &context) {
  const std::optional<Language> language = languageOf(source);
  Module module = language ? Module{.source = std::move(source), .language = *language}
                           : readDocument(source, context.settings.limits);
  if (language || !module.source.text.empty())
    module.syntax = parseModel(module.source, module.language, context);
  return module;
}

Target readTarget(const std::string &path, const Model &model, Context &context) {
  const std::string extension = extensionOf(path);
  if (extension == ".rules")
    return parseRules(readSource(path), model, context);
  if (extension == ".csv" || extension == ".tsv" || extension == ".txt")
    return tables::readTable(SourceLines(path), model, context);
  if (extension == ".tra") {
    SourceLines transitions(path);
    return tables::readExplicit(std::move(transitions), SourceLines(tables::statesFileOf(path)),
                                model, context);
  }
  const SourceFile mustBeReadable(path);
  throw Error("cannot tell the format of this target; its name must end in .rules, .csv, .tsv or "
              ".tra",
              {path});
}

} // namespace spa
