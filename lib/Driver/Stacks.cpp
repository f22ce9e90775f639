// Stacks that are large enough for the deepest model that the limits allow.
#include "Stacks.h"

#include <pthread.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

namespace spa::driver {
namespace {

/// For the parsers, and for every recursive walk.
std::size_t mainStackBytes(const Limits &limits) {
  return (48U << 20U) + (16U << 10U) * limits.nesting;
}

/// Workers only evaluate expressions.
std::size_t workerStackBytes(const Limits &limits) {
  return (4U << 20U) + (4U << 10U) * limits.nesting;
}

} // namespace

void runOnLargeStacks(const Limits &limits, const std::function<void()> &body) {
  const tbb::global_control workers(tbb::global_control::thread_stack_size,
                                    workerStackBytes(limits));
  std::function<void()> task = body;
  const auto start = [](void *argument) -> void * {
    (*static_cast<std::function<void()> *>(argument))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, mainStackBytes(limits));
  pthread_t thread{};
  const int failure = pthread_create(&thread, &attributes, start, &task);
  pthread_attr_destroy(&attributes);
  if (failure != 0)
    throw Error(Outcome::LimitReached, "out of memory for the stack that --max-nesting asks for");
  pthread_join(thread, nullptr);
}

std::uint64_t allWorkerStackBytes(const Limits &limits) {
  return workerStackBytes(limits) * static_cast<std::uint64_t>(tbb::info::default_concurrency());
}

} // namespace spa::driver
