using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Makes the scenarios of a resolved <see cref="OptimizeRequest"/>, and plans a search for each risk weight.</summary>
internal sealed class OptimizeTask
{
    private const int FewestScenarios = 20;
    private const int UsualScenarios = 2000;

    private readonly OptimizeRequest _request;
    private readonly TrackingHistory? _training;
    private readonly TrackingHistory? _test;
    private readonly List<ModelInMarket> _models = [];
    private readonly bool _hasNoPrices;

    /// <exception cref="InputException">The histories cannot be used.</exception>
    public OptimizeTask(OptimizeRequest request, StoredFits fits)
    {
        _request = request;
        if (request.Table is not null)
        {
            return;
        }

        var (training, test) = request.Windows;
        List<NamedHistory> histories = [.. request.Instruments.Select(input => fits.History(input, training.From, training.To))];
        var benchmark = BenchmarkIndex();
        var unpriced = histories.Where((history, index) => index != benchmark && history.Series.Measure != SeriesMeasure.Level).ToList();
        _hasNoPrices = unpriced.Count > 0;
        if (_hasNoPrices && request.Rules is { Lot: > 0 } or { MinTrade: > 0 } or { MinInvestment: > 0 })
        {
            throw new InputException(
                $"lot, min-trade and min-investment count units, but '{unpriced[0].Instrument}' has returns and no prices. Give closes.");
        }

        _training = new(JointHistory.Of(histories, (int)Math.Min(int.MaxValue, (long)FewestScenarios * request.Horizon)), benchmark);
        _test = test is { } window ? new(TestHistory(histories, window), benchmark) : null;
        if (request.Model is { } id)
        {
            ModelInput InputOf(string name) => fits.Get(name, id, request.Versions[name]) is { Rmse: null } fit
                ? ModelInput.Of(fit)
                : throw new InputException($"The {id} fit of '{name}' was made from quotes, and not from its history.");
            _models = [.. request.Instruments.Select(input =>
                fits.InMarket(Catalog.Find(id), InputOf(input.Instrument), new MarketOverrides(Spot: 1), request.Seed))];
        }
    }

    private IReadOnlyList<string> Assets => _training?.Assets ?? _request.Table!.Assets;

    public Computation<OptimizeResult> Plan() => PlanScenarios().Then(scenarios =>
    {
        List<TrackingProblem> problems = [.. _request.RiskWeights.Select(weight => new TrackingProblem(scenarios, _request.Rules, weight))];
        var method = _request.Method ?? TrackingSolver.FasterFor(problems[0]);
        return Computation.All(problems.Select(problem => Solve(problem, method))).Select(portfolios => new OptimizeResult(portfolios)
        {
            Benchmark = _training is null ? null : _request.Benchmark ?? OptimizeRequest.EqualWeight,
            Model = _request.Model,
            Method = method,
            Assets = Assets.Count,
            Scenarios = scenarios.Benchmark.Length,
            Budget = _request.Rules.Budget,
            Warnings = [.. _training?.History.Warnings ?? [], .. Doubts(scenarios, portfolios)],
        });
    });

    private int? BenchmarkIndex()
    {
        List<string> names = [.. _request.Instruments.Select(input => input.Instrument)];
        var index = _request.Benchmark is not { } name ? (int?)null
            : names.Contains(name) ? names.IndexOf(name)
            : throw Spelling.Unknown("benchmark", name, [OptimizeRequest.EqualWeight, .. names]);
        return names.Count > 1
            ? index
            : throw new InputException($"Tracking needs at least two instruments, but there is only '{names[0]}'.");
    }

    // The first test return starts at the last close before the window.
    private JointHistory TestHistory(List<NamedHistory> histories, DateWindow window)
    {
        var since = _training!.History.To is { } last ? DateOnly.FromDateTime(last) : window.From;
        var later = JointHistory.Of([.. histories.Select(history => history with { Window = window with { From = since } })], 0);
        var (start, end) = window.Locate(later.Times);
        return end - start >= 2
            ? later.Part(start - 1, end)
            : throw new InputException(
                $"The test window {window} holds {Text.Count(end - start, "return")} that all the histories share, and needs 2.");
    }

    private Computation<ScenarioSet> PlanScenarios()
    {
        var (budget, horizon) = (_request.Rules.Budget, _request.Horizon);
        var count =
            _request.Table?.Values.Count ?? (_models.Count > 0 ? _request.Scenarios ?? UsualScenarios : _training!.History.Count / horizon);
        if (Assets.Count > OptimizeRequest.MostAssets || (long)Assets.Count * count > OptimizeRequest.MostValues)
        {
            throw new InputException(
                $"There may be {OptimizeRequest.MostAssets} assets and {OptimizeRequest.MostValues} assets times scenarios, but there "
                + $"are {Assets.Count} and {count}.");
        }

        return _models.Count > 0
            ? _training!.Simulate(_models, horizon, count, budget, _request.Seed)
            : Computation.Done(_training?.Replay(horizon, budget) ?? _request.Table!.ToSet());
    }

    private Computation<TrackingPortfolio> Solve(TrackingProblem problem, TrackingMethod method)
    {
        if (problem.Contradiction() is { } reason)
        {
            return Computation.Done(TrackingPortfolio.Infeasible(problem.RiskWeight, reason));
        }

        return new TrackingSolver(problem, method, LimitOf(problem, method), _request.Seed).Plan().Select(progress =>
        {
            var (portfolio, steps) = (TrackingPortfolio.Of(problem, Assets, progress), _training?.History.StepsPerYear ?? 0);
            return progress.Best is null
                ? portfolio
                : portfolio with
                {
                    Training = _training?.Record(portfolio.Holdings, steps),
                    Test = _test?.Record(portfolio.Holdings, steps),
                };
        });
    }

    private Effort LimitOf(TrackingProblem problem, TrackingMethod method) => _request is { TimeLimit: null, NodeLimit: null }
        ? TrackingSolver.UsualLimit(problem, method)
        : new(_request.NodeLimit ?? Effort.Endless, Effort.Endless, _request.TimeLimit ?? OptimizeRequest.MostSeconds);

    private IEnumerable<string> Doubts(ScenarioSet scenarios, IReadOnlyList<TrackingPortfolio> portfolios)
    {
        if (_models.Find(model => model.Input.Fit!.AsOf > _test?.History.From)?.Input.Fit is { } seer)
        {
            yield return $"The {seer.Model} fit of '{seer.Instrument}' has seen data of the test window, so the test is not "
                + "wholly out of sample.";
        }

        if (_training is not null && scenarios.Benchmark.Length < 2 * Assets.Count)
        {
            yield return $"With {scenarios.Benchmark.Length} scenarios for {Assets.Count} assets, the portfolio mostly fits noise.";
        }

        if (_hasNoPrices)
        {
            yield return "A history of returns has no prices, so they are compounded from 1. The weights hold, but the units mean nothing.";
        }

        // The benchmark of a table need not cost the budget.
        var (rules, notable) = (_request.Rules, _training is null ? 0.5 : 0.05);
        if (!rules.KeepCash && portfolios.FirstOrDefault(found => found.Cash > notable * rules.Budget) is { } portfolio)
        {
            yield return $"The portfolio leaves {100 * portfolio.Cash / rules.Budget:F0}% of the budget of {Text.Of(rules.Budget)} "
                + $"unspent. That counts as lost, so it tracks badly. {WhyUnspent(rules)}";
        }
    }

    private string WhyUnspent(TrackingRules rules) =>
        Math.Min(rules.MaxNames ?? Assets.Count, Assets.Count) is var names && names * rules.MaxWeight < 1
            ? $"With max-weight {Text.Of(rules.MaxWeight)}, {Text.Count(names, "name")} cannot fill it. Loosen that, or give --keep-cash."
        : rules.Lot + rules.MinTrade > 0 ? $"Check that it suits {rules.Sizes()}, or give --keep-cash."
        : "Check that it suits the benchmark, or give --keep-cash.";
}
