// Options, results and the registry of passes.
#include "spa/Pass/Pass.h"

#include <nlohmann/json.hpp>

namespace spa {
namespace {

void runWatched(std::span<PassInstrumentation *const> watchers, std::string_view name,
                const std::function<void()> &body, const std::function<Module()> &snapshot) {
  for (PassInstrumentation *watcher : watchers)
    watcher->beforePass(name);
  try {
    body();
  } catch (...) {
    for (PassInstrumentation *watcher : watchers)
      watcher->afterFailure(name);
    throw;
  }
  for (PassInstrumentation *watcher : watchers)
    watcher->afterPass(name, snapshot);
}

} // namespace

void PassOptions::set(std::string name, std::string value) {
  values[std::move(name)] = std::move(value);
}

bool PassOptions::has(std::string_view name) const { return values.find(name) != values.end(); }

std::string PassOptions::get(std::string_view name) const {
  const auto found = values.find(name);
  return found == values.end() ? "" : found->second;
}

void PassContext::runNested(std::string_view name, const std::function<void()> &body) {
  runWatched(instrumentations, name, body, [&] { return module; });
}

void PassContext::runNested(std::string_view name, ActionId id, const Action &trial,
                            const std::function<void()> &body) {
  runWatched(instrumentations, name, body, [&] {
    Module snapshot = module;
    (*snapshot.model)[id] = trial;
    return snapshot;
  });
}

PassResult PassResult::of(Json json) {
  return {.json = std::make_shared<const Json>(std::move(json))};
}

void PassRegistry::add(PassInfo info) {
  if (find(info.name) != nullptr)
    throw Error("a pass called '" + info.name + "' is already registered");
  infos.push_back(std::move(info));
}

const PassInfo *PassRegistry::find(std::string_view name) const {
  for (const PassInfo &info : infos)
    if (info.name == name)
      return &info;
  return nullptr;
}

} // namespace spa
