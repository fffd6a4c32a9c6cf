using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>How a book's risk is measured.</summary>
/// <param name="Probability">That of the tail: 1 less the confidence.</param>
/// <param name="Audits">The scenarios that a screen reprices at random.</param>
internal sealed record RiskSettings(double Probability, RiskMethod Method, RiskEstimator Estimator, int Scenarios, int Audits);

/// <summary>All that is found out about a book.</summary>
internal sealed record RiskFindings(DeltaGammaRisk DeltaGamma, IReadOnlyList<TailPoint> Tail)
{
    /// <summary>The one that answers; null for the delta-gamma method.</summary>
    public RiskEstimate? Estimate { get; init; }

    public double ValueAtRisk => Estimate?.ValueAtRisk ?? DeltaGamma.ValueAtRisk;

    public double ExpectedShortfall => Estimate?.ExpectedShortfall ?? DeltaGamma.ExpectedShortfall;

    public IReadOnlyList<RiskEstimate> Estimates { get; init; } = [];

    /// <summary>The derivative of the value at risk by each position's quantity.</summary>
    public double[] Marginals { get; init; } = [];

    public int Revaluations { get; init; }

    public int? Disagreements { get; init; }

    public double? IndicatorCorrelation { get; init; }

    public ScreeningReport? Screening { get; init; }

    public IReadOnlyList<RepricedScenario> Sample { get; init; } = [];
}

/// <summary>
/// Value at risk after Cardenas and others: the delta-gamma profit picks the scenarios worth repricing, and controls their noise.
/// </summary>
internal sealed class RiskEngine
{
    /// <summary>Under this correlation of the two tails, the control adds variance.</summary>
    public const double LeastCorrelation = 0.5;

    private const int TailPoints = 24;
    private const int MostSampled = 400;

    private readonly Book _book;
    private readonly RiskSettings _settings;
    private readonly Parabola[] _units;
    private readonly Parabola[] _net;
    private readonly DeltaGamma _law;
    private readonly DeltaGammaRisk _exact;

    /// <param name="units">From <see cref="Book.PlanGreeks"/>.</param>
    public RiskEngine(Book book, Parabola[] units, RiskSettings settings)
    {
        (_book, _units, _settings, _net) = (book, units, settings, book.Net(units));
        if (!double.IsFinite(_net.Sum(net => (net.Constant * net.Constant) + (net.Delta * net.Delta) + (net.Gamma * net.Gamma))))
        {
            throw new InputException(
                "The book's profit is beyond the range of a double. Check the quantities, and that volatilities are decimals.");
        }

        _law = book.LawOf(_net);
        _exact =
            new(0 - _law.Quantile(settings.Probability), 0 - _law.LowerTailMean(settings.Probability), _law.Mean, _law.StandardDeviation);
    }

    private double Threshold => -_exact.ValueAtRisk;

    public Computation<RiskFindings> Plan() => _settings.Method == RiskMethod.DeltaGamma
        ? Computation.Done(new RiskFindings(_exact, Tail(null)) { Marginals = Marginals(ExactChanges(), _exact.ValueAtRisk) })
        : _book.PlanApproximations(_net, _settings.Scenarios).Then(survey => Reprice(survey.Profits, survey.Extremes));

    private Computation<RiskFindings> Reprice(double[] approximate, int[] extremes) => _settings.Method == RiskMethod.Full
        ? _book.PlanProfits([.. Enumerable.Range(0, approximate.Length)]).Then(profits => Finish(approximate, profits, null))
        : new Screen(approximate, TailSample.Depth(_settings.Probability, approximate, Threshold), _book.Rounding, _book.PlanProfits)
            .Plan(TailSample.RankOf(_settings.Probability, approximate.Length), _settings.Audits, extremes)
            .Then(screened => Finish(approximate, screened.Profits, screened.Report));

    private Computation<RiskFindings> Finish(double[] approximate, double[] profits, ScreeningReport? screening)
    {
        var sample = new TailSample(_settings.Probability, approximate, profits, Threshold);
        var isControlled = sample.IndicatorCorrelation >= LeastCorrelation;
        List<RiskEstimate> estimates = isControlled
            ? [sample.ControlVariate(-_exact.ExpectedShortfall), sample.Stratified(), sample.Plain()]
            : [sample.Plain()];
        var chosen = estimates.Find(estimate => estimate.Estimator == _settings.Estimator) ?? estimates[0];
        List<int> repriced = [.. Enumerable.Range(0, profits.Length).Where(scenario => double.IsFinite(profits[scenario]))];
        var rank = isControlled ? sample.ControlRank : sample.Rank;
        return _book.PlanMeanChanges(sample.Window(rank)).Select(changes => new RiskFindings(_exact, Tail(sample))
        {
            Estimate = chosen,
            Estimates = estimates,
            Marginals = Marginals(isControlled ? Controlled(changes, approximate, rank) : changes, chosen.ValueAtRisk),
            Revaluations = repriced.Count,
            Disagreements = sample.Disagreements,
            IndicatorCorrelation = sample.IndicatorCorrelation,
            Screening = screening,
            Sample = [.. Thinning.Evenly(repriced, MostSampled).Select(index => new RepricedScenario(approximate[index], profits[index]))],
        });
    }

    // The delta-gamma change of each unit price, given that the book loses its delta-gamma value at risk.
    private double[] ExactChanges()
    {
        var moves = _law.MovesAt(Threshold);
        return Array.ConvertAll(_units, unit => unit.Mean(moves[unit.Factor].Mean, moves[unit.Factor].Square));
    }

    // Takes out the error that a window of the same scenarios makes in the delta-gamma changes.
    private double[] Controlled(double[] changes, double[] approximate, int rank)
    {
        var window = TailSample.Window(Screen.Order(approximate), rank);
        var drawn = window.ConvertAll(entry => (Moves: _book.Factors.Draw(_book.Seed, entry.Scenario), entry.Weight));
        double Sampled(Parabola unit) => drawn.Sum(entry => entry.Weight * unit.At(entry.Moves[unit.Factor]));
        return [.. ExactChanges().Select((exact, position) => changes[position] + exact - Sampled(_units[position]))];
    }

    // Euler's rule: a marginal is the mean loss of a unit where the book loses its value at risk. Any remainder is shared out.
    private double[] Marginals(double[] changes, double valueAtRisk)
    {
        double[] losses = [.. changes.Zip(_book.Quantities, (change, quantity) => -change * quantity)];
        var size = losses.Sum(Math.Abs);
        var share = size > 0 ? (valueAtRisk - losses.Sum()) / size : 0;
        return [.. changes.Zip(losses, (change, loss) => 0 - (change * (1 + (share * Math.Sign(loss)))))];
    }

    // The probabilities run from a fiftieth of the tail's to the tail's own, evenly in their logarithm.
    private List<TailPoint> Tail(TailSample? sample) =>
    [
        .. from point in Enumerable.Range(0, TailPoints)
           let probability = _settings.Probability * Math.Pow(50, (point / (TailPoints - 1.0)) - 1)
           where sample is null || probability * sample.Count >= 1
           select new TailPoint(probability, _law.Quantile(probability), sample?.At(TailSample.RankOf(probability, sample.Count))),
    ];
}
