// Solving, refuting and fitting.
#include "SystemBuilder.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <future>

namespace spa::test {
namespace {

std::optional<Contradiction> refute(const EquationSystem &system, double tolerance) {
  return solve(system, {.solver = SolverKind::LogLinear, .tolerance = tolerance}).contradiction;
}

using Status = Solution::Status;

/// Checks the identity at two arbitrary points, and that the rates break it beyond `tolerance`.
void expectProof(const SystemBuilder &system, const Contradiction &proof, double tolerance) {
  for (const unsigned offset : {0U, 100U}) {
    std::vector<double> values;
    for (unsigned index = 0; index < system.unknowns.size(); ++index)
      values.push_back(2 + wobble(offset + index));
    double product = 1;
    for (const auto &[equation, exponent] : proof.members)
      product *=
          std::pow(system.valueOf(system.equations[equation.index()].term, values), exponent);
    EXPECT_NEAR(product / proof.expected, 1, 1e-9);
  }
  double actual = 1;
  double least = 1;
  double most = 1;
  for (const auto &[equation, exponent] : proof.members) {
    actual *= std::pow(system.equations[equation.index()].rate, exponent);
    least *= std::pow(1 - std::copysign(tolerance, exponent), exponent);
    most *= std::pow(1 + std::copysign(tolerance, exponent), exponent);
  }
  EXPECT_NEAR(actual / proof.actual, 1, 1e-9);
  EXPECT_TRUE(proof.expected < actual * least || proof.expected > actual * most);
}

/// (x[i] + y[j]) * z[k], at values that span `scale`.
SystemBuilder sumsTimesFactor(double scale) {
  SystemBuilder system;
  const std::vector<double> planted{scale, 3 * scale, 0.5 * scale, 7 * scale, 1 / scale, 5};
  for (std::size_t index = 0; index < planted.size(); ++index)
    system.added();
  for (const unsigned i : {0U, 1U})
    for (const unsigned j : {2U, 3U}) {
      const TermId sum = system.sum({TermId(i), TermId(j)});
      for (const unsigned k : {4U, 5U})
        system.require(system.product({sum, TermId(k)}), (planted[i] + planted[j]) * planted[k]);
    }
  return system;
}

TEST(Solve, BothSolversGiveAProductItsRates) {
  const SystemBuilder system = grid({1, 1}, {1, 1}, {{2e-9, 6e-3}, {1, 3e6}});
  for (const SolverKind solver : {SolverKind::LogLinear, SolverKind::Ipopt}) {
    const Solution solution = solve(system, {.solver = solver});
    ASSERT_EQ(solution.status, Status::Solved);
    EXPECT_EQ(solution.solver, solver);
    EXPECT_LT(system.largestError(solution.values), 1e-13);
  }
}

TEST(Solve, AnUnknownInNoEquationKeepsItsStart) {
  SystemBuilder system;
  system.given(0.7);
  system.require(system.given(1), 3);
  EXPECT_EQ(solve(system, {}).values[0], 0.7);
  EXPECT_EQ(solve(system, {.solver = SolverKind::Ipopt}).values[0], 0.7);
}

TEST(Solve, AnEmptySystemIsSolved) {
  for (const SolverKind solver : {SolverKind::Auto, SolverKind::Ipopt})
    EXPECT_EQ(tidy({}, solve({}, {.solver = solver}), {}).status, Status::Solved);
}

TEST(Solve, AnOddCycleNeedsSquareRoots) {
  SystemBuilder system;
  const TermId x = system.given(1), y = system.given(1), z = system.given(1);
  system.require(system.product({x, y}), 6);
  system.require(system.product({y, z}), 15);
  system.require(system.product({x, z}), 10);
  EXPECT_NEAR(solve(system, {}).values[0], 2, 1e-14);

  system.require(x, 4); // x^2 (yz) = (xy)(xz), but 16 * 15 is not 60.
  const auto proof = refute(system, 1e-6);
  ASSERT_TRUE(proof);
  expectProof(system, *proof, 1e-6);
  EXPECT_EQ(proof->members.back().times, -2);
}

TEST(Refute, NoiseBreaksAnIdentityOfFourRates) {
  const SystemBuilder system = cube(6, [](unsigned states) {
    return 200 * std::pow(2, std::popcount(states)) * (1 + 0.01 * wobble(states));
  });
  const Solution solution = solve(system, {});
  ASSERT_EQ(solution.status, Status::Refuted);
  EXPECT_EQ(solution.contradiction->members.size(), 4U);
  expectProof(system, *solution.contradiction, 1e-6);
  EXPECT_EQ(solve(system, {.tolerance = 0.01}).status, Status::Solved);
}

TEST(Refute, OneOddRateIsShownAmongItsNeighbours) {
  for (const unsigned odd : {0U, 1U, 21U, 63U}) {
    const SystemBuilder system = cube(6, [&](unsigned states) { return states == odd ? 3 : 2; });
    const auto proof = refute(system, 1e-6);
    ASSERT_TRUE(proof);
    EXPECT_EQ(proof->members.size(), 4U);
    expectProof(system, *proof, 1e-6);
  }
}

TEST(Refute, OneSumCannotHaveTwoRates) {
  SystemBuilder system;
  const TermId sum = system.sum({system.added(), system.added()});
  system.require(sum, 9);
  system.require(system.product({system.constant(2), sum}), 22);
  const auto proof = refute(system, 0.09);
  ASSERT_TRUE(proof);
  EXPECT_EQ(proof->members.size(), 2U);
  EXPECT_DOUBLE_EQ(proof->expected, 0.5);
  EXPECT_NEAR(proof->tolerance, 0.1, 1e-12); // 9 * 1.1 = 11 * 0.9
  EXPECT_FALSE(refute(system, 0.1001));
}

TEST(Refute, AConstantMustBeItsRate) {
  SystemBuilder system;
  system.require(system.constant(3), 2);
  const auto proof = refute(system, 0.4);
  ASSERT_TRUE(proof);
  EXPECT_NEAR(proof->tolerance, 0.5, 1e-12);
  EXPECT_EQ(solve(system, {.tolerance = 0.51}).status, Status::Solved);
}

TEST(Refute, DecidesOnEitherSideOfTheLeastLargestError) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const SystemBuilder system =
        cube(3 + seed % 4, [&](unsigned states) { return 5 + wobble(64 * seed + states) / 4; });
    const Solution closest = fit(system, FitMeasure::LargestError, {});
    const double error = system.largestError(closest.values);
    const Solution above = solve(system, {.tolerance = error * 1.0001});
    ASSERT_EQ(above.status, Status::Solved) << seed;
    EXPECT_LE(system.largestError(above.values), error * 1.0001);
    const auto proof = refute(system, error * 0.9999);
    ASSERT_TRUE(proof) << seed;
    expectProof(system, *proof, error * 0.9999);
  }
}

TEST(Fit, FollowsItsMeasure) {
  SystemBuilder system;
  const TermId x = system.given(1);
  system.require(x, 1, 3);
  system.require(x, 16);
  for (const SolverKind solver : {SolverKind::LogLinear, SolverKind::Ipopt}) {
    const Solution squares = fit(system, FitMeasure::LeastSquares, {.solver = solver});
    EXPECT_EQ(squares.status, Status::Failed);
    EXPECT_NEAR(squares.values[0], 2, 1e-6); // The fourth root of 1 * 1 * 1 * 16.
    EXPECT_NEAR(squares.cost, 12 * std::log(2) * std::log(2), 1e-9);
    const Solution largest = fit(system, FitMeasure::LargestError, {.solver = solver});
    EXPECT_NEAR(largest.values[0], 32. / 17, 1e-6); // x - 1 = 1 - x / 16
  }
}

TEST(Sums, AreSolvedAtAnyScale) {
  for (const double scale : {1e-9, 1e-3, 1., 1e6}) {
    const SystemBuilder system = sumsTimesFactor(scale);
    const Solution solution = solve(system, {});
    ASSERT_EQ(solution.status, Status::Solved) << scale;
    EXPECT_EQ(solution.solver, SolverKind::Ipopt);
    EXPECT_LT(system.largestError(solution.values), 1e-13) << scale;
  }
}

TEST(Sums, AreLeftUnsolvedByTheDirectSolver) {
  EXPECT_FALSE(isLogLinear(sumsTimesFactor(2)));
  EXPECT_EQ(solve(sumsTimesFactor(2), {.solver = SolverKind::LogLinear}).status, Status::Failed);
}

TEST(Sums, ThatHaveNoSolutionFailWithoutAProof) {
  SystemBuilder system;
  const TermId x = system.given(1);
  system.require(x, 3);
  system.require(system.sum({x, system.added()}), 2);
  EXPECT_EQ(solve(system, {.tolerance = 0.199}).status, Status::Failed);
  // Least squares gives x = sqrt(6), which is 22% off; x = 2.4 is 20% off.
  EXPECT_EQ(solve(system, {.tolerance = 0.201}).status, Status::Solved);
}

TEST(Ipopt, IsSilentAndIgnoresAnOptionsFile) {
  namespace fs = std::filesystem;
  std::string folder = testing::TempDir() + "spa-ipopt-XXXXXX";
  ASSERT_NE(mkdtemp(folder.data()), nullptr);
  const fs::path home = fs::current_path();
  fs::current_path(folder);
  std::ofstream("ipopt.opt") << "print_level 5\noutput_file log.txt\nno_such_option 1\n";
  testing::internal::CaptureStdout();
  EXPECT_EQ(solve(sumsTimesFactor(2), {}).status, Status::Solved);
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  EXPECT_FALSE(fs::exists("log.txt"));
  fs::current_path(home);
  fs::remove_all(folder);
}

TEST(Ipopt, GivesTheSameValuesOnEveryThread) {
  const auto run = [] { return solve(sumsTimesFactor(40), {}).values; };
  std::vector<std::future<std::vector<double>>> runs(4);
  for (auto &result : runs)
    result = std::async(std::launch::async, run);
  const std::vector<double> alone = run();
  for (auto &result : runs)
    EXPECT_EQ(result.get(), alone);
}

TEST(Ipopt, StopsWhenAskedAndLetsExceptionsThrough) {
  const SystemBuilder system = sumsTimesFactor(40);
  EXPECT_EQ(solve(system, {.shouldStop = [] { return true; }}).status, Status::Failed);
  const SolveOptions throwing{.shouldStop = []() -> bool { throw std::domain_error("stop"); }};
  EXPECT_THROW(solve(system, throwing), std::domain_error);
}

} // namespace
} // namespace spa::test
