// Decides which renamed copies of a module can stay copies once the edits are made.
#include "../Names.h"
#include "ModuleText.h"
#include "spa/Support/Text.h"

#include <unordered_map>

namespace spa::writing {
namespace {

/// A module's text with its names taken out. Two modules of one shape differ by a renaming.
struct ModuleShape {
  std::string pattern;
  std::vector<std::string> names; ///< In the order of their first uses.
};

ModuleShape shapeOf(const SourceModel &source, ProcessId process, const ModulePlan &plan) {
  const std::string body = ModuleText(source, process, plan, ModuleText::Expand::All).body();
  ModuleShape shape;
  std::unordered_map<std::string_view, std::size_t> numbers;
  for (std::string_view rest = body; !rest.empty();) {
    const std::string_view token = firstToken(rest);
    rest.remove_prefix(token.size());
    if (token.starts_with("//") || token.starts_with("/*"))
      continue;
    if (!startsIdentifier(token.front()) || isReserved(token, Language::Prism) ||
        source.formula(token) != nullptr) {
      shape.pattern += token;
      continue;
    }
    const auto [entry, isNew] = numbers.try_emplace(token, numbers.size());
    if (isNew)
      shape.names.emplace_back(token);
    shape.pattern += '#' + std::to_string(entry->second) + '#';
  }
  return shape;
}

/// Edits a module and its copies.
class FamilyEditor {
public:
  FamilyEditor(const SourceModel &source, std::span<const ModulePlan> plans, TextEdits &edits)
      : source(source), plans(plans), edits(edits) {}

  void editOriginal(ProcessId process) {
    for (TextEdit &edit : textOf(process).edits())
      edits.push_back(std::move(edit));
    ModuleShape shape = shapeOf(source, process, plans[process.index()]);
    originals.emplace(std::move(shape.pattern), Original{process, std::move(shape.names)});
  }

  void editCopy(ProcessId process) {
    const ModuleShape shape = shapeOf(source, process, plans[process.index()]);
    const auto [entry, isNew] =
        originals.try_emplace(shape.pattern, Original{process, shape.names});
    // A renaming cannot be empty.
    if (isNew || entry->second.names == shape.names)
      writeOut(process);
    else
      rename(process, shape.names, entry->second);
  }

private:
  /// A module that has a text of its own in the output.
  struct Original {
    ProcessId process;
    std::vector<std::string> names;
  };

  ModuleText textOf(ProcessId process) const {
    return {source, process, plans[process.index()], ModuleText::Expand::Renamed};
  }

  void writeOut(ProcessId process) {
    const Instance &instance = source[process];
    std::string body = textOf(process).body();
    if (restIsBlank(body, 0))
      body.replace(0, endOfLine(body, 0),
                   " // written out, since it differs from " + instance.text->name.text);
    edits.push_back({{instance.own->name.range.end, instance.own->range.end}, std::move(body)});
  }

  void rename(ProcessId process, const std::vector<std::string> &names, const Original &original) {
    const Instance &instance = source[process];
    const syntax::ModuleDefinition &copy = *instance.own;
    const syntax::ModuleDefinition &base = *source[original.process].own;
    std::vector<std::string> all;
    std::vector<std::string> missing;
    bool listHolds = &base == instance.text;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::string &from = original.names[i];
      if (from != names[i])
        all.push_back(from + '=' + names[i]);
      if (instance.renaming.contains(from))
        listHolds = listHolds && instance.renamed(from) == names[i];
      else if (from != names[i])
        missing.push_back(all.back());
    }
    const std::uint32_t listEnd = copy.renamings.back().to.range.end;
    if (!listHolds) {
      edits.push_back({copy.base->range, base.name.text});
      edits.push_back({{copy.renamings.front().from.range.begin, listEnd}, joined(all, ", ")});
    } else if (!missing.empty()) {
      edits.push_back(insertion(listEnd, ", " + joined(missing, ", ")));
    }
  }

  const SourceModel &source;
  std::span<const ModulePlan> plans;
  TextEdits &edits;
  std::map<std::string, Original> originals; ///< By pattern.
};

} // namespace

TextEdits editModules(const SourceModel &source, std::span<const ModulePlan> plans) {
  // Both orders are those of the file, since the pointers are into one vector.
  using Definition = const syntax::ModuleDefinition *;
  std::map<Definition, std::map<Definition, ProcessId>> families;
  for (std::size_t index = 0; index < plans.size(); ++index)
    if (const Instance &instance = source[ProcessId(index)]; instance.own != nullptr)
      families[instance.text].emplace(instance.own, index);
  TextEdits edits;
  for (const auto &[base, members] : families) {
    FamilyEditor editor(source, plans, edits);
    const ProcessId original = members.at(base);
    const bool originalChanges = !plans[original.index()].empty();
    if (originalChanges)
      editor.editOriginal(original);
    for (const auto &[member, process] : members)
      if (member != base && (originalChanges || !plans[process.index()].empty()))
        editor.editCopy(process);
  }
  return edits;
}

} // namespace spa::writing
