using System.Numerics.Tensors;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Simulation.Exotics;

/// <summary>
/// All that any contract with one <see cref="Watch"/> needs of a tile of paths, as multiples of the spot, and the payoffs that follow.
/// It is refilled for each tile. Not thread-safe.
/// </summary>
/// <param name="growths">What a path's value at each of the watch's times is multiplied by: the forward over the spot.</param>
internal sealed class PathSummary(Watch watch, double[] growths)
{
    private readonly (double Today, double[] Later) _weights = watch.AverageWeights();
    private readonly BridgeExtremes? _bridge = watch.Bridges ? new() : null;
    private readonly double[] _lowest = new double[PathWalker.Paths];
    private readonly double[] _highest = new double[PathWalker.Paths];
    private readonly double[] _average = new double[PathWalker.Paths];
    private readonly double[] _first = new double[PathWalker.Paths];
    private readonly double[] _last = new double[PathWalker.Paths];

    /// <summary>Begins the tile of paths that are numbered from <paramref name="firstPath"/>.</summary>
    public void Restart(long seed, long firstPath)
    {
        Array.Fill(_average, _weights.Today);
        Array.Fill(_lowest, watch.StandsForAll ? 1 : double.PositiveInfinity);
        Array.Fill(_highest, watch.StandsForAll ? 1 : 0);
        _bridge?.Restart(seed, firstPath);
    }

    /// <summary>Takes in the paths at one of the watch's times, which come in order.</summary>
    /// <param name="shares">Each path's price over the forward.</param>
    /// <param name="volatilities">Each path's yearly volatility, if the watch bridges.</param>
    public void Add(int index, ReadOnlySpan<double> shares, ReadOnlySpan<double> volatilities)
    {
        var times = watch.Years.Times;
        TensorPrimitives.Multiply(shares, growths[index], _last);
        if (index == 0)
        {
            _last.CopyTo(_first, 0);
        }

        if (_bridge is not null)
        {
            _bridge.Add(_last, volatilities, times[index] - (index == 0 ? 0 : times[index - 1]));
            if (index == times.Length - 1)
            {
                _bridge.Read(_lowest, _highest);
            }
        }
        else if (index < watch.Watched)
        {
            TensorPrimitives.Min<double>(_lowest, _last, _lowest);
            TensorPrimitives.Max<double>(_highest, _last, _highest);
        }

        TensorPrimitives.MultiplyAdd<double>(_last, _weights.Later[index], _average, _average);
    }

    /// <summary>Writes what the contract pays at maturity on each path, if the paths start from <paramref name="spot"/>.</summary>
    public void Pay(Contract contract, double spot, Span<double> payoffs)
    {
        if (contract.Exotic is not { } exotic)
        {
            TensorPrimitives.Multiply(_last, contract.Sign * spot, payoffs);
            TensorPrimitives.Subtract(payoffs, contract.Sign * contract.Strike, payoffs);
            TensorPrimitives.Max(payoffs, 0, payoffs);
            return;
        }

        var kind = exotic.Kind;
        for (var path = 0; path < payoffs.Length; path++)
        {
            var final = spot * _last[path];
            payoffs[path] = kind switch
            {
                ContractKind.Digital => contract.Payoff(final) > 0 ? 1 : 0,
                ContractKind.ForwardStart => Math.Max(contract.Sign * (final - (contract.Strike * spot * _first[path])), 0),
                ContractKind.Asian => contract.Payoff(double.Lerp(spot * _average[path], exotic.SoFar, exotic.FixedShare)),
                ContractKind.Lookback => Lookback(contract, spot * _lowest[path], spot * _highest[path], final),
                _ => exotic.IsBreachedAt(spot * (exotic.IsDown ? _lowest[path] : _highest[path])) == exotic.KnocksIn
                    ? contract.Payoff(final)
                    : 0,
            };
        }
    }

    private static double Lookback(Contract contract, double lowest, double highest, double final)
    {
        var extreme = contract.WatchesHighest ? Math.Max(contract.Exotic!.SoFar, highest) : Math.Min(contract.Exotic!.SoFar, lowest);
        return contract.Strike > 0 ? contract.Payoff(extreme) : contract.Sign * (final - extreme);
    }
}
