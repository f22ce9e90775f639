// The labels and the composition with which PRISM text says what a model's tree says.
#pragma once

#include "SourceModel.h"
#include "spa/IR/Edits.h"
#include "spa/Support/Context.h"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace spa::writing {

/// Whether `action` synchronises as in PRISM's default composition, where all the processes that
/// have it in their alphabets take it together. `alphabets` lists those, sorted.
bool followsDefault(const ProcessTree &tree, const Action &action, const ProcessSet &alphabets);

/// The lines of a `system` block, with a warning. `written` has the label of each action in the
/// commands and `shown` its label outside, by id. What is empty is left out, or hidden.
std::vector<std::string> systemBlock(const Model &model, std::span<const std::string> modules,
                                     std::span<const std::string> written,
                                     std::span<const std::string> shown, Context &context);

struct Labelling {
  /// By action, the label of its commands. Absent if they stay as they are.
  std::vector<std::optional<std::string>> labels = {};
  /// The labels that unlabelled commands gain.
  std::vector<std::string> fresh = {};
  /// A block to write in place of any that the file has.
  std::vector<std::string> system = {};
  /// The name of a new module, if the holder of the globals needs one.
  std::string globalsModule = {};
};

/// `edits` is by action.
Labelling chooseLabels(const SourceModel &source, std::span<const Edits> edits, Context &context);

} // namespace spa::writing
