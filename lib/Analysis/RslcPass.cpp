// The pass `rslc`.
#include "TransitionListing.h"
#include "spa/Analysis/Combinations.h"

#include <nlohmann/json.hpp>

namespace spa {
namespace {

void checkCombinationCount(PassContext &pass, const PassOptions &options) {
  const Model &model = *pass.module.model;
  double count = 0;
  for (const ActionId id : filteredActions(model, options)) {
    forEachTransition(pass, model[id], [&](const FlatTransition &transition) {
      count += derivationsOf(transition).count;
      checkListingSize(pass.context, "selfloop combinations", count);
    });
  }
}

class RslcPass final : public Pass {
public:
  PassResult run(PassContext &pass, const PassOptions &options) override {
    checkTransitionCount(pass, filteredActions(*pass.module.model, options));
    checkCombinationCount(pass, options);
    return listTransitions(pass, options, [](const FlatTransition &transition, Json &entry) {
      Json &combinations = entry["combinations"] = Json::array();
      for (const ProcessSet &combination : relevantSelfloopCombinations(transition))
        combinations.push_back(namesOfProcesses(transition.model, combination));
    });
  }
};

} // namespace

PassInfo rslcPass() {
  return {.name = "rslc",
          .description = "List the relevant selfloop combinations of each transition",
          .options = {actionFilterOption()},
          .create = makePass<RslcPass>};
}

} // namespace spa
