using System.Numerics;
using System.Runtime.CompilerServices;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>The probability of a number of trades before a horizon, and its change for each second added to the horizon.</summary>
internal readonly record struct CountChance(double Probability, double Rate);

/// <summary>The law of the number of trades to come (eq. 9), given what is known of the running wait.</summary>
internal static class TradeCountLaw
{
    /// <summary>Beyond this the work, which grows as the count to the power 1.5, takes many seconds.</summary>
    public const int MostTrades = 1_000_000;

    private const double NegligibleTail = 1e-8;

    // The inversion is good to 2e-9, so a probability under this has too few digits to divide by.
    private const double LeastEvidence = 1e-6;

    /// <summary>P(n) for n from 0. It is exact to about 1e-8, and so may be slightly negative.</summary>
    /// <exception cref="InputException">The horizon holds too many trades.</exception>
    public static List<CountChance> Of(
        WaitLaw waits, IReadOnlyList<PossibleAge> ages, double horizon, CancellationToken cancellation = default)
    {
        // A coarse pass finds the largest count, which sets the number of nodes.
        var residual = waits.ResidualTransform(ages);
        var largest = Tails(waits, residual, EulerInversion.Rule(horizon, 0, 1), cancellation).Count;
        var tails = Tails(waits, residual, EulerInversion.Rule(horizon, largest, waits.Regularity), cancellation);
        return [.. tails.Zip(tails.Skip(1), (from, next) => new CountChance(from.Probability - next.Probability, from.Rate - next.Rate))];
    }

    /// <summary>Eq. 17: the age of the running wait, knowing only the number of trades since an open, which counts as a renewal.</summary>
    /// <exception cref="InputException">The count is nearly impossible under the law.</exception>
    public static List<PossibleAge> AgesGivenCount(WaitLaw waits, double elapsed, int trades)
    {
        if (trades == 0)
        {
            return [new PossibleAge(elapsed, 1)];
        }

        // Tanh-sinh nodes. Both ends are singular, so the age and the time before it are each formed without a subtraction.
        const double Step = 1.0 / 16;
        var weighted = (
            from index in Enumerable.Range(-56, 113)
            let ratio = Math.Exp(Math.PI * Math.Sinh(index * Step))
            let age = elapsed / (1 + ratio)
            let before = elapsed / (1 + (1 / ratio))
            let weight = Step * Math.PI * Math.Cosh(index * Step) * age * before / elapsed * waits.Survival(age)
            select new PossibleAge(age, weight > 1e-18 * elapsed ? weight * DensityOfSum(waits, trades, before) : 0)).ToList();
        var evidence = weighted.Sum(age => age.Probability);
        return evidence > LeastEvidence
            ?
            [
                .. weighted.Where(age => Math.Abs(age.Probability) > 1e-13 * evidence)
                .Select(age => age with { Probability = age.Probability / evidence }),
            ]
            : throw new InputException(
                $"{Text.Count(trades, "trade")} in {Text.Of(elapsed)} seconds is nearly impossible under this law of waits, "
                + $"which expects about {waits.TypicalCount(elapsed):G3}. Give the seconds since the last trade with --set age=SECONDS.");
    }

    private static double DensityOfSum(WaitLaw waits, int trades, double time) =>
        EulerInversion.Rule(time, trades, waits.Regularity)
            .Sum(point => point.Weight * Complex.Pow(waits.Transform(point.Node), trades).Real);

    /// <summary>Q(n), the chance of at least n trades. Its transform is g f^(n - 1) / s, so each n costs one product a node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<CountChance> Tails(
        WaitLaw waits,
        Func<Complex, Complex> residual,
        (Complex Node, double Weight)[] rule,
        CancellationToken cancellation)
    {
        var nodes = Array.ConvertAll(rule, point => point.Node);
        var factors = Array.ConvertAll(nodes, waits.Transform);
        var terms = Array.ConvertAll(rule, point => point.Weight * residual(point.Node) / point.Node);
        var live = terms.Length;
        var tails = new List<CountChance> { new(1, 0) };
        while (tails[^1].Probability >= NegligibleTail)
        {
            cancellation.ThrowIfCancellationRequested();
            var (probability, rate) = (0.0, 0.0);
            for (var index = 0; index < live; index++)
            {
                var term = terms[index];
                probability += term.Real;
                rate += (term.Real * nodes[index].Real) - (term.Imaginary * nodes[index].Imaginary);
                terms[index] = term * factors[index];
            }

            // The high nodes die out first. Dropping them saves their work, and keeps slow subnormal numbers out.
            while (live > 0 && Math.Abs(terms[live - 1].Real) + Math.Abs(terms[live - 1].Imaginary) < 1e-20)
            {
                live--;
            }

            tails.Add(tails.Count <= 10 * MostTrades
                ? new CountChance(probability, rate)
                : throw new InputException("The horizon may hold too many trades to count. Check the maturity and the scale."));
        }

        return tails;
    }
}
