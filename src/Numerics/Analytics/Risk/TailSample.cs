using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>
/// The estimators of the appendix of Cardenas and others. Ranks count against all the scenarios, so a scenario that was not repriced
/// only has to be known to lie outside the tail; its profit is given as positive infinity.
/// </summary>
internal sealed class TailSample
{
    // The 97.5% point of the normal law.
    private const double Critical = StandardNormal.Critical95;
    private const int WidestWindow = 50;

    private readonly double _probability;
    private readonly double[] _approximate;
    private readonly double[] _profits;
    private readonly double _threshold;

    // The repriced scenarios, worst first.
    private readonly int[] _order;

    /// <param name="probability">The probability of the tail.</param>
    /// <param name="approximate">The delta-gamma profit of each scenario.</param>
    /// <param name="threshold">Their exact quantile.</param>
    public TailSample(double probability, double[] approximate, double[] profits, double threshold)
    {
        (_probability, _approximate, _profits, _threshold) = (probability, approximate, profits, threshold);
        _order =
            [.. Enumerable.Range(0, Count).Where(scenario => double.IsFinite(profits[scenario])).OrderBy(scenario => profits[scenario])];
        Rank = RankOf(probability, Count);
        ControlRank = approximate.Count(profit => profit <= threshold);
        if (IsUsable(ControlRank, Rank, Count))
        {
            var level = At(ControlRank);
            var (own, both) = (profits.Count(profit => profit <= level), CountInStratum(level, isTail: true));
            Disagreements = own + ControlRank - (2 * both);
            var spread = Math.Sqrt((double)own * (Count - own) * ControlRank * (Count - ControlRank));
            IndicatorCorrelation = spread > 0 ? (((double)both * Count) - ((double)own * ControlRank)) / spread : 0;
        }
    }

    public int Count => _profits.Length;

    public int Rank { get; }

    /// <summary>The scenarios in the delta-gamma tail.</summary>
    public int ControlRank { get; }

    /// <summary>The scenarios that lie in one of the two tails only; null if the delta-gamma tail is of no use.</summary>
    public int? Disagreements { get; }

    /// <summary>The correlation of lying in the one tail and in the other. The control cuts the variance by 2 (1 - this).</summary>
    public double? IndicatorCorrelation { get; }

    public static int RankOf(double probability, int count) => Math.Max(1, (int)Math.Ceiling((probability * count) - 1e-9));

    /// <summary>How many of the worst scenarios the estimates, their intervals and the window read.</summary>
    public static int Depth(double probability, double[] approximate, double threshold)
    {
        var (rank, control) = (RankOf(probability, approximate.Length), approximate.Count(profit => profit <= threshold));
        var deepest = IsUsable(control, rank, approximate.Length) ? Math.Max(rank, control) : rank;
        return Math.Min(approximate.Length, deepest + Math.Max(HalfWindow(deepest), (int)(Critical * Math.Sqrt(2 * deepest)) + 3));
    }

    /// <summary>Triangular weights on the scenarios around a rank of some order, which sum to 1.</summary>
    public static List<(int Scenario, double Weight)> Window(IReadOnlyList<int> order, int rank)
    {
        var half = Math.Min(HalfWindow(rank), order.Count - rank);
        return [.. Enumerable.Range(-half, (2 * half) + 1).Select(offset =>
            (order[rank - 1 + offset], (half + 1.0 - Math.Abs(offset)) / ((half + 1) * (half + 1))))];
    }

    public List<(int Scenario, double Weight)> Window(int rank) => Window(_order, rank);

    /// <summary>The profit of the scenario with a rank from 1.</summary>
    public double At(int rank) => _profits[_order[Math.Clamp(rank, 1, _order.Length) - 1]];

    public RiskEstimate Plain()
    {
        var excess = new RunningStatistics(Excesses(_profits, At(Rank)));
        var rankDeviation = Math.Sqrt(Count * _probability * (1 - _probability));
        return Estimate(RiskEstimator.Plain, Rank, rankDeviation, excess.Mean - (_probability * At(Rank)), ErrorOfMean(excess));
    }

    /// <summary>Equation A.3. The shortfall is corrected by the error that the same scenarios make in the delta-gamma shortfall.</summary>
    /// <param name="tailMean">The exact mean of the delta-gamma profit in its tail.</param>
    public RiskEstimate ControlVariate(double tailMean)
    {
        var level = At(ControlRank);
        var gaps =
            new RunningStatistics(Excesses(_profits, level).Zip(Excesses(_approximate, _threshold), (own, control) => own - control));
        var tailLoss = gaps.Mean + (_probability * (_threshold - tailMean - level));
        return Estimate(RiskEstimator.ControlVariate, ControlRank, Math.Sqrt(Disagreements!.Value + 1), tailLoss, ErrorOfMean(gaps));
    }

    /// <summary>Equation A.5, by reweighting an ordinary sample.</summary>
    public RiskEstimate Stratified()
    {
        double Share(bool isTail) => isTail ? _probability : 1 - _probability;
        int Size(bool isTail) => isTail ? ControlRank : Count - ControlRank;
        var (rank, mass) = (0, 0.0);
        while (rank < _order.Length && mass < _probability * (1 - 1e-9))
        {
            var isTail = _approximate[_order[rank++]] <= _threshold;
            mass += Share(isTail) / Size(isTail);
        }

        var level = At(rank);
        var (rankVariance, excess, error) = (1.0, 0.0, (Variance: 0.0, ThirdMoment: 0.0));
        foreach (var isTail in new[] { true, false })
        {
            var below = CountInStratum(level, isTail) / (double)Size(isTail);
            var stratum = new RunningStatistics(Excesses(_profits.Where((_, index) => _approximate[index] <= _threshold == isTail), level));
            rankVariance += Math.Pow(Count * Share(isTail), 2) * below * (1 - below) / Size(isTail);
            excess += Share(isTail) * stratum.Mean;
            var (variance, thirdMoment) = ErrorOfMean(stratum);
            error =
                (error.Variance + (Math.Pow(Share(isTail), 2) * variance), error.ThirdMoment + (Math.Pow(Share(isTail), 3) * thirdMoment));
        }

        return Estimate(RiskEstimator.Stratified, rank, Math.Sqrt(rankVariance), excess - (_probability * level), error);
    }

    // A delta-gamma profit that does not vary has every scenario in its tail, or none.
    private static bool IsUsable(int controlRank, int rank, int count) => controlRank > 0 && controlRank < Math.Min(count, (2 * rank) + 10);

    private static int HalfWindow(int rank) => Math.Min(rank / 2, WidestWindow);

    private static (double Variance, double ThirdMoment) ErrorOfMean(RunningStatistics values) => values.Variance > 0
        ? (values.Variance / values.Count, values.PopulationSkewness * Math.Pow(values.PopulationVariance, 1.5) / Math.Pow(values.Count, 2))
        : (0, 0);

    private static IEnumerable<double> Excesses(IEnumerable<double> profits, double level) =>
        profits.Select(profit => Math.Max(level - profit, 0));

    private int CountInStratum(double level, bool isTail) =>
        _order.TakeWhile(scenario => _profits[scenario] <= level).Count(scenario => _approximate[scenario] <= _threshold == isTail);

    // The error of a percentile becomes money through the sample's quantiles. The tail's loss is its probability times the shortfall.
    private RiskEstimate Estimate(
        RiskEstimator estimator, int rank, double rankDeviation, double tailLoss, (double Variance, double ThirdMoment) error)
    {
        var reach = (int)Math.Ceiling(Critical * rankDeviation);
        var skewness = error.Variance > 0 ? error.ThirdMoment / Math.Pow(error.Variance, 1.5) : 0;

        // A few large losses make most of the error, so the interval is skewed, by Hall's transformation of the t statistic.
        double End(double normal) => (tailLoss - (Math.Sqrt(error.Variance) * (Math.Abs(skewness) > 1e-6
            ? 3 * (Math.Cbrt(1 + (skewness * (normal - (skewness / 6)))) - 1) / skewness
            : normal))) / _probability;
        var interval = new ConfidenceInterval(0 - At(rank + reach), 0 - At(rank - reach));
        return new(estimator, 0 - At(rank), interval, tailLoss / _probability, new(End(Critical), End(-Critical)));
    }
}
