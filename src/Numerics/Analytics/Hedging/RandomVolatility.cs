using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Analytics.Hedging;

/// <summary>A stationary volatility that is independent of the price's own shocks.</summary>
internal interface IRandomVolatility
{
    /// <summary>The mean of the squared volatility.</summary>
    double Variance { get; }

    /// <summary>Twice the area under its autocovariance.</summary>
    double Noise { get; }

    double MovesPerYear { get; }

    /// <summary>Begins a path in the stationary law. The function moves it on by some years, and gives the variance gathered.</summary>
    Func<double, double> Start(PathRandom random);
}

/// <summary>A volatility that switches between two values, in continuous time.</summary>
/// <param name="Low">The lower volatility.</param>
/// <param name="High">The higher volatility.</param>
/// <param name="LeaveLow">The yearly rate of leaving the lower.</param>
/// <param name="LeaveHigh">The yearly rate of leaving the higher.</param>
public sealed record TwoStateVolatility(double Low, double High, double LeaveLow, double LeaveHigh) : IRandomVolatility
{
    // The variances of Sircar's example, 0.01 and 0.16, lie this share of their mean away from it.
    private const double UsualSwing = 15.0 / 17;
    private const double FastestMatchedRate = 250;

    double IRandomVolatility.Variance => double.Lerp(Low * Low, High * High, ShareHigh);

    double IRandomVolatility.Noise => 2 * ShareHigh * (1 - ShareHigh) * Math.Pow((High * High) - (Low * Low), 2) / (LeaveLow + LeaveHigh);

    double IRandomVolatility.MovesPerYear => 2 * ShareHigh * LeaveHigh;

    private double ShareHigh => LeaveLow / (LeaveLow + LeaveHigh);

    /// <summary>
    /// A symmetric chain with a given variance and noise. Its volatilities are as 1 to 4, or closer if the noise is slight.
    /// </summary>
    internal static TwoStateVolatility Matching(double variance, double noise)
    {
        var rate = Math.Min(Math.Pow(UsualSwing * variance, 2) / noise, FastestMatchedRate);
        var swing = Math.Sqrt(noise * rate);
        return new(Math.Sqrt(variance - swing), Math.Sqrt(variance + swing), rate, rate);
    }

    internal void Check()
    {
        if (!(Low >= 0 && High >= Low && High is > 0 and <= 10 && LeaveLow is > 0 and <= 1e6 && LeaveHigh is > 0 and <= 1e6))
        {
            throw new InputException(
                "A two-state volatility needs 0 <= low <= high <= 10 and two positive rates of leaving up to 1e6, "
                + $"but has {Text.Of(Low)}, {Text.Of(High)}, {Text.Of(LeaveLow)} and {Text.Of(LeaveHigh)}.");
        }
    }

    Func<double, double> IRandomVolatility.Start(PathRandom random)
    {
        var isHigh = random.Uniform() < ShareHigh;
        double Stay() => -Math.Log(random.Uniform()) / (isHigh ? LeaveHigh : LeaveLow);
        double Variance() => isHigh ? High * High : Low * Low;
        var stay = Stay();
        return years =>
        {
            var gathered = 0.0;
            while (stay < years)
            {
                (gathered, years, isHigh) = (gathered + (Variance() * stay), years - stay, !isHigh);
                stay = Stay();
            }

            stay -= years;
            return gathered + (Variance() * years);
        };
    }
}

/// <summary>A volatility exp(Y), where dY = speed (mean - Y) dt + size dW.</summary>
/// <param name="Mean">The mean of the log volatility.</param>
/// <param name="Speed">The yearly speed of reversion.</param>
/// <param name="Size">The yearly volatility of the log volatility.</param>
public sealed record ExpOuVolatility(double Mean, double Speed, double Size) : IRandomVolatility
{
    private const double MovesPerReversion = 10;
    private const int SeriesTerms = 100;

    double IRandomVolatility.Variance => Math.Exp(2 * (Mean + LogVariance));

    double IRandomVolatility.Noise
    {
        get
        {
            var power = 1.0;
            var series = Enumerable.Range(1, SeriesTerms).Sum(order => (power *= 4 * LogVariance / order) / order);
            return 2 * Math.Exp(4 * (Mean + LogVariance)) * series / Speed;
        }
    }

    double IRandomVolatility.MovesPerYear => MovesPerReversion * Speed;

    private double LogVariance => Size * Size / (2 * Speed);

    internal void Check()
    {
        if (!(Speed is > 0 and <= 1e5 && Size >= 0 && LogVariance <= 4 && Math.Abs(Mean) <= 10))
        {
            throw new InputException(
                "An exp-OU volatility needs a mean within 10 of 0, a positive speed up to 1e5, and 0 <= size <= sqrt(8 speed), "
                + $"but has {Text.Of(Mean)}, {Text.Of(Speed)} and {Text.Of(Size)}.");
        }
    }

    Func<double, double> IRandomVolatility.Start(PathRandom random)
    {
        var level = Math.Sqrt(LogVariance) * random.Normal();
        return years =>
        {
            var moves = Math.Max(1, Math.Ceiling(MovesPerReversion * Speed * years));
            var kept = Math.Exp(-Speed * years / moves);
            var (shock, gathered) = (Math.Sqrt(LogVariance * (1 - (kept * kept))), 0.0);
            for (var move = 0; move < moves; move++)
            {
                gathered += Math.Exp(2 * (Mean + level)) * years / moves;
                level = (kept * level) + (shock * random.Normal());
            }

            return gathered;
        };
    }
}
