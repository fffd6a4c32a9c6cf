using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Simulation.Exotics;

/// <summary>How a model's paths move, which decides what watching them continuously means.</summary>
/// <param name="TimePerYear">A year on the clock of its processes.</param>
/// <param name="StepsPerYear">How often a contract without dates looks at them; null for a diffusion that can be seen at any time.</param>
/// <param name="IsContinuous">Whether the price also moves between those steps, without jumps.</param>
internal sealed record PathClock(double TimePerYear, double? StepsPerYear, bool IsContinuous)
{
    public static PathClock OfDiffusion { get; } = new(1, null, true);

    /// <summary>What a user should know about a barrier, an average or an extreme that has no dates of its own.</summary>
    public string? Remark(Contract contract) =>
        !IsContinuous && contract.Exotic is { Dates: null, Kind: ContractKind.Barrier or ContractKind.Asian or ContractKind.Lookback }
            ? $"The price is watched {StepsPerYear:G6} times a year, not continuously."
            : null;
}

/// <summary>A model's processes of ln(price / forward) under a martingale measure, for contracts that depend on the path.</summary>
/// <param name="Create">Gives the process in a market, up to a maturity, with its moves larger by a factor.</param>
/// <param name="Volatility">About the yearly volatility; for a diffusion, exactly that at the spot.</param>
internal sealed record ExoticPaths(Func<ForwardCurve, double, double, PathProcess> Create, PathClock Clock, double Volatility)
{
    /// <summary>Whether the law of returns changes with the spot, so that delta needs paths of its own.</summary>
    public bool DependsOnSpot { get; init; }

    /// <summary>About what one step of one path costs.</summary>
    public double SecondsPerMove { get; init; } = 2e-8;

    /// <summary>What every model with such paths prices.</summary>
    public static IReadOnlyList<ContractKind> Kinds { get; } =
        [ContractKind.Digital, ContractKind.Barrier, ContractKind.ForwardStart, ContractKind.Asian, ContractKind.Lookback];
}
