using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>
/// American options on the diffusion dS = b S dt + volatility * S0 * (S / S0)^alpha dW, which is Black-Scholes at alpha = 1.
/// The exact European value gets the premium that early exercise earns on a tree, extrapolated from two step counts.
/// </summary>
internal sealed record EarlyExercise(double Volatility, double Alpha = 1, int Steps = EarlyExercise.StandardSteps)
{
    public const int StandardSteps = 400;

    // The squared spacing over the variance of a step. A third of the paths then stay, which damps odd-even swings.
    private const double SpacingRatio = 1.5;

    // A finer spacing would drown the differences between levels in rounding.
    private const double LeastSpacing = 1e-7;

    /// <summary>The cost of one more contract; the trees that a maturity shares cost as much again.</summary>
    public double Seconds => 1.4 * Lattice.SecondsOfPass(Steps, Steps / SpacingRatio);

    public static Setting<int> StepsSetting(int standard = StandardSteps) =>
        Setting.Integer("steps", standard, 2, 1_000_000, "Steps of the tree that values early exercise.");

    /// <summary>The Black-Scholes price of a contract of either style.</summary>
    public static double BlackScholesPrice(Contract contract, FlatMarket market, double volatility, int steps = StandardSteps)
    {
        var european = new OptionValue(Black.Price(contract, market, volatility));
        var trees = new EarlyExercise(volatility, 1, steps);
        return market.RewardsEarlyExercise(contract)
            ? trees.Value([contract], market, [european], withGreeks: false, CancellationToken.None)[0].Price
            : european.Price;
    }

    /// <summary>The price, delta, gamma and theta of American contracts of one maturity, given their European values.</summary>
    public OptionValue[] Value(
        Contract[] contracts, FlatMarket market, OptionValue[] european, bool withGreeks, CancellationToken cancellation)
    {
        var riskless = Array.ConvertAll(contracts, contract => Black.WithoutVolatility(contract, market));
        if (Volatility * Math.Sqrt(contracts[0].Maturity) < LeastSpacing)
        {
            return [.. european.Zip(riskless, (held, exercised) => held.Price > exercised.Price ? held : exercised)];
        }

        var fine = Premiums(contracts, market, Steps, withGreeks, cancellation);
        var coarse = Premiums(contracts, market, Steps / 2, withGreeks, cancellation);

        // The error falls as 1 / steps.
        var extrapolation = (double)(Steps / 2) / (Steps - (Steps / 2));
        return
        [
            .. european.Select((held, index) =>
            {
                var premium = fine[index].Premium + (extrapolation * (fine[index].Premium - coarse[index].Premium));
                var american = premium.Price <= 0 ? held : held + premium;
                return (fine[index].IsExercised ? held : american).Price <= riskless[index].Price ? riskless[index] : american;
            }),
        ];
    }

    private (OptionValue Premium, bool IsExercised)[] Premiums(
        Contract[] contracts, FlatMarket market, int steps, bool withGreeks, CancellationToken cancellation)
    {
        var lattice = Build(market, contracts[0].Maturity, steps);
        var (american, european) = (lattice.Induct(contracts, cancellation), lattice.European(contracts, withGreeks, cancellation));
        bool IsExercised(int index) => american[index].Price > 0 && american[index].Price == contracts[index].Payoff(market.Spot);
        return [.. american.Select((value, index) => (value - european[index], IsExercised(index)))];
    }

    // Levels are evenly spaced in (S / S0)^(1 - alpha), in which the volatility is constant, and wide enough to carry the drift.
    private Lattice Build(FlatMarket market, double maturity, int steps)
    {
        var power = 1 - Alpha;
        var stepVariance = Volatility * Volatility * maturity / steps;
        var growth = Elementary.ExpM1(market.Carry * maturity / steps);
        var drift = market.Carry * maturity / steps * Math.Exp(Math.Clamp(power * market.Carry * maturity, 0, 1));
        var spacing = Math.Max(Math.Sqrt((SpacingRatio * stepVariance) + (drift * drift)), LeastSpacing);
        double Base(int level) => power == 0 ? 1 : Math.Max(1 + (power * spacing * level), 0);
        double Ratio(int level) => power < 1e-7 ? Math.Exp(spacing * level) : Math.Pow(Base(level), 1 / power);

        // Under Black-Scholes every level has the moves of the root.
        var root = Moves(Ratio(1) - 1, 1 - Ratio(-1), growth, stepVariance);
        Level LevelAt(int level)
        {
            var ratio = Ratio(level);
            var (up, down) = power == 0 ? root
                : ratio == 0 ? (0, 0)
                : Moves((Ratio(level + 1) / ratio) - 1, 1 - (Ratio(level - 1) / ratio), growth, stepVariance / (Base(level) * Base(level)));
            return new Level(market.Spot * ratio, up, down);
        }

        return new Lattice(steps, maturity, market.Rate, LevelAt) { SmoothsKink = true };
    }

    // Matches the mean and the variance of a step's return. Where both cannot be had, the mean is kept.
    private static (double Up, double Down) Moves(double rise, double fall, double mean, double variance)
    {
        var leastSquare = Math.Max(mean * rise, -mean * fall);
        var mostSquare = (rise * fall) + (mean * (rise - fall));
        var square = Math.Max(Math.Min((variance * (1 + mean) * (1 + mean)) + (mean * mean), mostSquare), leastSquare);
        var up = (square + (mean * fall)) / (rise * (rise + fall));
        var down = (square - (mean * rise)) / (fall * (rise + fall));
        return (Math.Clamp(up, 0, 1), Math.Clamp(down, 0, 1));
    }
}
