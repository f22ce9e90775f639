// What the passes that list transitions share: their option, their limit and their layout.
#pragma once

#include "spa/Analysis/Derivations.h"

namespace spa {

PassOptionInfo actionFilterOption();

/// The action that the option names, or else all of them.
std::vector<ActionId> filteredActions(const Model &model, const PassOptions &options);

/// Throws if a listing of `entries` is over the limit.
void checkListingSize(const Context &context, std::string_view what, double entries);

Json namesOfProcesses(const Model &model, const ProcessSet &processes);

/// Throws if `actions` have too many transitions to list.
void checkTransitionCount(PassContext &pass, const std::vector<ActionId> &actions);

/// Lists the transitions of the filtered actions. `describe` adds its keys to each entry.
PassResult listTransitions(PassContext &pass, const PassOptions &options,
                           const std::function<void(const FlatTransition &, Json &)> &describe);

} // namespace spa
