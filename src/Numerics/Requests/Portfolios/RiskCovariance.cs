using CalGrid.Numerics.Analytics.Risk;
using CalGrid.Numerics.Analytics.Underlyings;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Requests;

/// <summary>The yearly covariance of a book's underlyings, in each of the ways that a request may give it.</summary>
/// <param name="History">What it was estimated from, if it was.</param>
internal sealed record RiskCovariance(Matrix<double> Yearly, JointHistory? History = null)
{
    private const int FewestReturns = 20;
    private const double Rounding = 1e-6;

    public double DaysPerYear => History?.StepsPerYear == 365 ? 365 : SeriesClock.TradingDays;

    public static RiskCovariance Of(IReadOnlyList<NamedHistory> histories, double decay)
    {
        var history = JointHistory.Of(histories, FewestReturns);
        return new(RiskFactors.Covariance(history.LogReturns(), decay) * history.StepsPerYear, history);
    }

    public static RiskCovariance Of(IReadOnlyList<double> volatilities, double correlation)
    {
        CheckCorrelation(correlation, volatilities.Count);
        return new(Matrix<double>.Build.Dense(volatilities.Count, volatilities.Count, (row, column) =>
            volatilities[row] * volatilities[column] * (row == column ? 1 : correlation)));
    }

    /// <param name="firsts">The first position on each underlying.</param>
    public static RiskCovariance Of(CovarianceMatrix given, IReadOnlyList<Position> firsts)
    {
        var (names, values) = (given.Instruments.ToList(), given.Values);
        if (values.Count != names.Count || values.Any(row => row.Count != names.Count) || names.Distinct().Count() < names.Count)
        {
            throw new InputException(
                $"The covariance needs one row and one column for each of its {names.Count} instruments, each named once.");
        }

        foreach (var (row, column) in names.SelectMany((_, row) => Enumerable.Range(0, row + 1).Select(column => (row, column))))
        {
            var (entry, mirror, largest) = (values[row][column], values[column][row], Math.Sqrt(values[row][row] * values[column][column]));
            var isSymmetric = Math.Abs(entry - mirror) <= Rounding * largest;
            if (!(isSymmetric && double.IsFinite(largest) && Math.Abs(entry) <= largest * (1 + Rounding) && values[row][row] >= 0))
            {
                throw new InputException(
                    $"The covariance of '{names[row]}' and '{names[column]}' is given as {Text.Of(entry)} and {Text.Of(mirror)}, "
                    + $"with variances of {Text.Of(values[row][row])} and {Text.Of(values[column][column])}. "
                    + "It must be symmetric, with correlations from -1 to 1.");
            }
        }

        int[] places = [.. firsts.Select(first => first.Blame(() => names.IndexOf(first.Instrument) is >= 0 and var place
            ? place
            : throw Spelling.Unknown("instrument of the covariance", first.Instrument, names)))];
        return new(Matrix<double>.Build.Dense(places.Length, places.Length, (row, column) =>
            (values[places[row]][places[column]] + values[places[column]][places[row]]) / 2));
    }

    public static void CheckCorrelation(double correlation, int count)
    {
        if (1 + ((count - 1) * correlation) < -1e-12)
        {
            throw new InputException(
                $"{count} instruments cannot all have a correlation of {Text.Of(correlation)} with each other; the least is "
                + $"{-1.0 / (count - 1):G4}.");
        }
    }

    public double Volatility(int factor) => Math.Sqrt(Yearly[factor, factor]);
}
