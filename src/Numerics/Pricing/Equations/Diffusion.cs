using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing.Equations;

/// <summary>A price with a local volatility, dS = (r - q) S dt + sigma(S, t) S dW.</summary>
internal abstract record Diffusion
{
    /// <summary>The most that <see cref="Reach"/> gives. Paths may then go further, as they do on their way to default.</summary>
    public const double FurthestLogMove = 12;

    private const double Deviations = 6.5;
    private const int ReachSteps = 26;

    /// <summary>The volatilities at one time, at rising prices.</summary>
    public abstract void Along(double time, ReadOnlySpan<double> levels, ForwardCurve market, Span<double> volatilities);

    /// <summary>The same model with its volatility at the spot multiplied by a factor, in the way that defines its vega.</summary>
    public abstract Diffusion Scaled(double factor);

    public double At(double level, double time, ForwardCurve market)
    {
        Span<double> volatility = [0];
        Along(time, [level], market, volatility);
        return volatility[0];
    }

    /// <summary>The log move, up for a direction of 1 and down for -1, that hardly a path exceeds before the maturity.</summary>
    public double Reach(ForwardCurve market, double maturity, double direction)
    {
        var (reach, stride) = (0.0, Deviations * Math.Sqrt(maturity) / ReachSteps);
        for (var step = 0; step < ReachSteps && reach < FurthestLogMove; step++)
        {
            var level = market.Spot * Math.Exp(direction * reach);
            var volatility = Math.Max(At(level, maturity / 4, market), At(level, maturity, market));
            reach += volatility * (stride + (volatility * maturity / (2 * ReachSteps)));
        }

        return Math.Min(reach, FurthestLogMove);
    }
}

/// <summary>Cox's constant elasticity, sigma0 (S / S0)^(alpha - 1). At alpha = 1 it is Black-Scholes.</summary>
internal sealed record PowerDiffusion(double Sigma0, double Alpha, double Anchor) : Diffusion
{
    // Near zero a small alpha gives any volatility. At this one a price is absorbed within a day or so.
    private const double LargestVolatility = 100;

    public static PowerDiffusion Flat(double volatility) => new(volatility, 1, 1);

    public override void Along(double time, ReadOnlySpan<double> levels, ForwardCurve market, Span<double> volatilities)
    {
        for (var node = 0; node < levels.Length; node++)
        {
            volatilities[node] = Alpha == 1 ? Sigma0 : Math.Min(Sigma0 * Math.Pow(levels[node] / Anchor, Alpha - 1), LargestVolatility);
        }
    }

    public override Diffusion Scaled(double factor) => this with { Sigma0 = Sigma0 * factor };
}
