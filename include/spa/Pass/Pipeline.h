// A list of passes with their options, and its text form.
#pragma once

#include "spa/Pass/Pass.h"

namespace spa {

struct PipelineStep {
  std::string pass = {};
  PassOptions options = {};
};

using Pipeline = std::vector<PipelineStep>;

/// Parses `a,b{key=value flag}` and checks it against `registry`. An option with choices that is
/// not given gets its default. Throws an error located in `text`.
Pipeline parsePipeline(std::string_view text, const PassRegistry &registry);

/// The pass called `name`. Throws, with a suggestion, if there is none.
const PassInfo &passNamed(const PassRegistry &registry, std::string_view name,
                          const Location &location = {});

/// Each pass with its kind, description and options, for a person to read.
std::string describePasses(const PassRegistry &registry);

} // namespace spa
