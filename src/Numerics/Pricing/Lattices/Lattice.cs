using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>
/// A recombining tree in which the price moves at most one level a step, with probabilities that depend on the level alone.
/// Only the levels that carry weight are kept, so memory grows at most linearly with the steps.
/// </summary>
/// <remarks>Tested against a plain induction over every node. Delta and gamma come from the levels beside the root.</remarks>
internal sealed class Lattice
{
    // A level is dropped if the chance of ever reaching it is below exp(-37), which is under the rounding error of a price.
    private const double NegligibleLogWeight = 37;
    private const int WidestStride = 2;

    // Cell 0 is spare, so that every level has a cell below it. The first and last levels absorb.
    private readonly Level[] _levels;
    private readonly int _root;
    private readonly int _steps;
    private readonly double _maturity;
    private readonly double _rate;

    // Where nearly every step moves, odd and even levels form two trees with different errors, so Greeks must keep to one.
    private readonly int _stride;

    // The vector maximum would hide a NaN behind the payoff, so a tree that holds one gives NaN without being run.
    private readonly bool _overflows;
    private Stencil? _forward;
    private double[]? _prices;

    /// <param name="levelAt">The level that lies a given number of moves above the root.</param>
    public Lattice(int steps, double maturity, double rate, Func<int, Level> levelAt)
    {
        (_steps, _maturity, _rate) = (steps, maturity, rate);
        var root = levelAt(0);
        var lower = LevelsWithWeight(root, levelAt, -1);
        lower.Reverse();
        _levels = [default, .. lower, root, .. LevelsWithWeight(root, levelAt, +1)];
        _root = lower.Count + 1;
        _stride = Math.Pow(Math.Max(1 - (2 * root.Stay), 0), steps) > 1e-4 ? WidestStride : 1;
        _overflows = Array.Exists(_levels, level => !double.IsFinite(level.Price + level.Up + level.Down));
    }

    /// <summary>Whether payoffs are averaged around the strike, as suits a tree that stands in for a diffusion.</summary>
    public bool SmoothsKink { get; init; }

    private int Top => _levels.Length - 1;

    private int ThetaSteps => Math.Min(_stride, _steps);

    private double StepLength => _maturity / _steps;

    /// <summary>Roughly the seconds of one pass over a tree in which this many moves are expected.</summary>
    public static double SecondsOfPass(double steps, double moves)
    {
        var levels = Math.Min(2 * steps, 24 + (18 * Math.Sqrt(moves)));
        return (levels * 5e-8) + (steps * (levels + 30) * 4e-10);
    }

    /// <summary>The distribution of the price at maturity.</summary>
    /// <exception cref="InputException">The prices are too large for a double.</exception>
    public TerminalPrices Terminal(CancellationToken cancellation) => _overflows
        ? throw new InputException("The tree's prices overflow. Check that the volatility is a decimal, and the maturity in years.")
        : Spread(0, _steps, cancellation);

    /// <summary>Values contracts of this tree's maturity as European. The passes are shared by all strikes.</summary>
    public OptionValue[] European(IReadOnlyList<Contract> contracts, bool withGreeks, CancellationToken cancellation)
    {
        if (_overflows)
        {
            return [.. contracts.Select(_ => new OptionValue(double.NaN))];
        }

        var discount = Math.Exp(-_rate * _maturity);
        var centre = Terminal(cancellation);
        if (!withGreeks)
        {
            return [.. contracts.Select(contract => new OptionValue(discount * MeanPayoff(centre, contract)))];
        }

        var below = Spread(-_stride, _steps, cancellation);
        var above = Spread(_stride, _steps, cancellation);
        var later = Spread(0, _steps - ThetaSteps, cancellation);
        var laterDiscount = Math.Exp(-_rate * StepLength * (_steps - ThetaSteps));
        return
        [
            .. contracts.Select(contract => ValueAtRoot(
                discount * MeanPayoff(below, contract),
                discount * MeanPayoff(centre, contract),
                discount * MeanPayoff(above, contract),
                laterDiscount * MeanPayoff(later, contract))),
        ];
    }

    /// <summary>
    /// Values contracts, American or European, by backward induction. Several run side by side in the lanes of a vector, and a lone one
    /// has its levels there. Both give the same bits.
    /// </summary>
    public OptionValue[] Induct(Contract[] contracts, CancellationToken cancellation)
    {
        if (_overflows)
        {
            return Array.ConvertAll(contracts, _ => new OptionValue(double.NaN));
        }

        var stencil = BuildStencil(backward: true);
        return contracts.Length == 1
            ? Induct(new Induction<double>(stencil.Apply, stencil.RowLength), contracts, cancellation)
            : Induct(new Induction<Vector<double>>(stencil.ApplyToEach, stencil.RowLength), contracts, cancellation);
    }

    private OptionValue[] Induct<TCell>(Induction<TCell> induction, Contract[] contracts, CancellationToken cancellation)
        where TCell : struct, IEquatable<TCell>
    {
        static Span<double> Numbers(TCell[] row) => MemoryMarshal.Cast<TCell, double>(row.AsSpan());
        var (lanes, wanted) = (Unsafe.SizeOf<TCell>() / sizeof(double), (_root - _stride, _root + _stride));
        var (values, later) = (new OptionValue[contracts.Length], new double[lanes]);
        for (var first = 0; first < contracts.Length; first += lanes)
        {
            for (var lane = 0; lane < lanes; lane++)
            {
                var contract = contracts[Math.Min(first + lane, contracts.Length - 1)];
                WritePayoffs(contract, Numbers(induction.Values)[lane..], Numbers(induction.Floor)[lane..], lanes);
            }

            induction.Run(_steps, ThetaSteps, Top, wanted, cancellation);
            Numbers(induction.Values).Slice(_root * lanes, lanes).CopyTo(later);
            induction.Run(ThetaSteps, 0, Top, wanted, cancellation);
            for (var lane = 0; lane < Math.Min(lanes, contracts.Length - first); lane++)
            {
                double At(int level) => Numbers(induction.Values)[((_root + level) * lanes) + lane];
                values[first + lane] = ValueAtRoot(At(-_stride), At(0), At(_stride), later[lane]);
            }
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePayoffs(Contract contract, Span<double> atMaturity, Span<double> floor, int spacing)
    {
        for (var cell = 1; cell <= Top; cell++)
        {
            var payoff = contract.Payoff(_levels[cell].Price);
            atMaturity[cell * spacing] = SmoothsKink ? payoff + KinkCorrection(contract.Strike, cell) : payoff;
            floor[cell * spacing] = contract.Exercise == ExerciseStyle.American ? payoff : 0;
        }
    }

    // Chernoff's bound on the time T to reach a level: P(T <= n) <= E[z^T] / z^n for any z < 1. E[z^T] is a product of one
    // factor for each level passed, and each factor follows from the one before. Calls grow with the price, so it is counted too.
    private List<Level> LevelsWithWeight(Level root, Func<int, Level> levelAt, int direction)
    {
        var levels = new List<Level>();
        var inverseZ = Math.Exp(NegligibleLogWeight / _steps);
        var negligible = Math.Exp(-2 * NegligibleLogWeight);
        var (level, passage, reach) = (root, 1.0, 1.0);
        bool HasWeight() => double.IsFinite(level.Price) && reach * Math.Max(level.Price / root.Price, 1) > negligible;
        while (levels.Count <= WidestStride || (levels.Count <= _steps + WidestStride && HasWeight()))
        {
            var (outward, inward) = direction > 0 ? (level.Up, level.Down) : (level.Down, level.Up);
            passage = outward / (inverseZ - level.Stay - (inward * passage));
            reach *= levels.Count <= WidestStride ? 1 : passage;
            level = levelAt(direction * (levels.Count + 1));
            levels.Add(level);
        }

        levels[^1] = new Level(level.Price, 0, 0);
        return levels;
    }

    private Stencil BuildStencil(bool backward)
    {
        var stencil = new Stencil(_levels.Length);
        var discount = backward ? Math.Exp(-_rate * StepLength) : 1;
        for (var cell = 1; cell <= Top; cell++)
        {
            stencil.Below[cell] = discount * (backward ? _levels[cell].Down : _levels[cell - 1].Up);
            stencil.Centre[cell] = discount * _levels[cell].Stay;
            stencil.Above[cell] = discount * (backward ? _levels[cell].Up : cell < Top ? _levels[cell + 1].Down : 0);
        }

        return stencil;
    }

    private TerminalPrices Spread(int startLevel, int steps, CancellationToken cancellation)
    {
        var stencil = _forward ??= BuildStencil(backward: false);
        var (now, next, zeros) = (stencil.NewRow(), stencil.NewRow(), stencil.NewRow());
        var start = _root + startLevel;
        now[start] = 1;
        for (var step = 1; step <= steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            stencil.Apply(now, zeros, next, Math.Max(start - step, 1), Math.Min(start + step, Top));
            (now, next) = (next, now);
        }

        _prices ??= Array.ConvertAll(_levels, level => level.Price)[1..];
        return new TerminalPrices(_prices, now[1..(Top + 1)]);
    }

    private double MeanPayoff(TerminalPrices terminal, Contract contract)
    {
        // Only the levels on either side of the strike can have a correction. Node i is cell i + 1.
        double Correction(int cell) =>
            cell >= 1 && cell <= Top ? terminal.Probabilities[cell - 1] * KinkCorrection(contract.Strike, cell) : 0;
        var cellBelow = SmoothsKink ? terminal.FirstNodeFrom(contract.Strike) : -1;
        return terminal.MeanPayoff(contract) + Correction(cellBelow) + Correction(cellBelow + 1);
    }

    // The mean payoff over a level's cell, less the payoff at its centre. It is the same for a call and a put.
    private double KinkCorrection(double strike, int cell)
    {
        if (!SmoothsKink || cell == 1 || cell == Top || strike <= _levels[cell - 1].Price || strike >= _levels[cell + 1].Price)
        {
            return 0;
        }

        var width = (_levels[cell + 1].Price - _levels[cell - 1].Price) / 2;
        var overlap = (width / 2) - Math.Abs(strike - _levels[cell].Price);
        return overlap > 0 ? overlap * overlap / (2 * width) : 0;
    }

    private OptionValue ValueAtRoot(double below, double at, double above, double later)
    {
        double Spot(int level) => _levels[_root + level].Price;
        var value = OptionValue.Through((Spot(-_stride), below), (Spot(0), at), (Spot(_stride), above));
        return value with { Theta = (later - at) / (ThetaSteps * StepLength) };
    }
}
