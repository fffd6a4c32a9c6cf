using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Statistics;

/// <summary>The Basel Committee's verdict on a count of exceptions.</summary>
public enum TrafficLight
{
    /// <summary>A right model has this many or fewer with a chance under 95%.</summary>
    Green,

    /// <summary>That chance is from 95% to under 99.99%.</summary>
    Yellow,

    /// <summary>That chance is 99.99% or more.</summary>
    Red,
}

/// <summary>Tests of the exceptions of a value at risk: the steps at which the loss exceeded it.</summary>
internal static class CoverageTests
{
    /// <summary>Kupiec's likelihood ratio, that exceptions come at the promised rate.</summary>
    public static TestOutcome Kupiec(int exceptions, int steps, double rate)
    {
        var promised = (exceptions * Math.Log(rate)) + ((steps - exceptions) * Math.Log(1 - rate));
        return TestOutcome.OfRatio(2 * (BestLikelihood(exceptions, steps - exceptions) - promised), 1);
    }

    /// <summary>Christoffersen's likelihood ratio, that an exception is as likely after one as after none.</summary>
    /// <param name="pairs">Whether each of two successive steps was an exception.</param>
    public static TestOutcome Independence(IReadOnlyList<(bool Before, bool After)> pairs)
    {
        double Likelihood(Func<(bool Before, bool After), bool> among) =>
            BestLikelihood(pairs.Count(pair => among(pair) && pair.After), pairs.Count(pair => among(pair) && !pair.After));
        return TestOutcome.OfRatio(2 * (Likelihood(pair => pair.Before) + Likelihood(pair => !pair.Before) - Likelihood(_ => true)), 1);
    }

    // Having no exception is never held against a model, though in a short sample it is all but certain.
    public static TrafficLight Zone(int exceptions, int steps, double rate) => Binomial.CDF(rate, steps, exceptions) switch
    {
        _ when exceptions == 0 => TrafficLight.Green,
        < 0.95 => TrafficLight.Green,
        < 0.9999 => TrafficLight.Yellow,
        _ => TrafficLight.Red,
    };

    private static double BestLikelihood(int hits, int misses)
    {
        double Term(int count) => count == 0 ? 0 : count * Math.Log((double)count / (hits + misses));
        return Term(hits) + Term(misses);
    }
}
