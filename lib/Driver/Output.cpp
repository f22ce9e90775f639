// Writes a session's module to streams and files.
#include "ReadBack.h"
#include "spa/Driver/Session.h"
#include "spa/Export/Export.h"
#include "spa/IR/Document.h"
#include "spa/Support/OutputFile.h"
#include "spa/Support/Text.h"

#include <array>
#include <filesystem>
#include <locale>
#include <sstream>

namespace spa {
namespace {

std::string statesPathBeside(std::filesystem::path transitions) {
  return transitions.replace_extension(transitions.extension() == ".TRA" ? ".STA" : ".sta");
}

} // namespace

std::optional<Format> formatOfPath(const std::string &path) {
  static constexpr std::array<std::pair<std::string_view, Format>, 10> formats = {{
      {".json", Format::Json},
      {".spa", Format::Spa},
      {".sm", Format::Prism},
      {".prism", Format::Prism},
      {".csv", Format::Csv},
      {".tra", Format::Tra},
      {".dot", Format::Dot},
      {".gv", Format::Dot},
      {".html", Format::Html},
      {".htm", Format::Html},
  }};
  const std::string extension = extensionOf(path);
  for (const auto &[known, format] : formats)
    if (known == extension)
      return format;
  return std::nullopt;
}

void Session::emitModel(Language language, std::ostream &out) {
  PassContext &pass = manager.prepare();
  if (modelWasGiven && language == Language::Prism && unit.language == Language::Prism)
    driver::checkBaselineIsSource(unit, runContext);
  const auto writeModel = [&](std::ostream &to) {
    language == Language::Spa ? writeSpa(pass, to) : writePrism(pass, to);
  };
  if (unit.model->actions == unit.baseline)
    return writeModel(out);
  std::ostringstream text;
  text.exceptions(std::ios::badbit);
  text.imbue(std::locale::classic());
  writeModel(text);
  const std::string bytes = std::move(text).str();
  driver::checkWrittenModel(unit, bytes, language, runContext);
  out << bytes;
}

void Session::emit(Format format, std::ostream &out, std::ostream *states) {
  switch (format) {
  case Format::Json:
    return writeDocument(unit, out);
  case Format::Spa:
    return emitModel(Language::Spa, out);
  case Format::Prism:
    return emitModel(Language::Prism, out);
  case Format::Csv:
    return writeTable(manager.prepare(), out);
  case Format::Tra:
    return writeExplicit(manager.prepare(), out, states);
  case Format::Dot:
    return writeDot(manager.prepare(), out);
  case Format::FlatDot:
    return writeFlatDot(manager.prepare(), out);
  case Format::Html:
    return writeHtmlReport(manager.prepare().module, out);
  }
}

Status Session::write(Format format, std::ostream &out) {
  return withModule([&] {
    emit(format, out, nullptr);
    if (!out.flush())
      throw Error("cannot write to the stream");
  });
}

Status Session::writeFile(const std::string &path, std::optional<Format> format) {
  return withModule([&] {
    const std::optional<Format> implied = formatOfPath(path);
    const Format chosen = format.value_or(implied.value_or(Format::Json));
    OutputFile file(path, runContext.interrupt);
    if (chosen == Format::Tra && implied == Format::Tra) {
      OutputFile states(statesPathBeside(path), runContext.interrupt);
      emit(chosen, file.stream(), &states.stream());
      OutputFile::commitTogether(std::array{&states, &file});
    } else {
      emit(chosen, file.stream(), nullptr);
      file.commit();
    }
  });
}

} // namespace spa
