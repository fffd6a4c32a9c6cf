using CalGrid.Numerics.Optimization;

namespace CalGrid.Numerics.Pricing.NoArbitrage;

/// <summary>
/// The least total change that frees quotes of static arbitrage, as a linear programme. Its unknowns are how far each ask rises
/// and each bid falls. A row says that a bid lies under the chord of two asks, and is added only once the hull shows it broken,
/// so the programme is as small as the fault.
/// </summary>
internal sealed class RepairProgramme : IDisposable
{
    // The programme works in hundredths of a percent of the forward, so that the solver's tolerances lie far under ours.
    private const double Scale = 1e4;
    private const double Tolerance = 1e-10;
    private const int MostRounds = 500;

    // Leaving a spread costs this much more than moving inside it, so it happens only where nothing else will do.
    private const double CostOutsideSpread = 1000;

    private readonly IReadOnlyList<ForwardCall> _calls;
    private readonly double[] _room;
    private readonly double _top;
    private readonly Dictionary<(int Quote, bool IsAsk), int[]> _moves = [];
    private readonly HashSet<(int Quote, int Left, int Right)> _rows = [];
    private readonly Lazy<LinearProgram> _programme = new(() => new LinearProgram());

    private RepairProgramme(IReadOnlyList<ForwardCall> calls, double[] room) =>
        (_calls, _room, _top) = (calls, room, Math.Max(10, 2 * calls.Max(call => call.Strike)));

    /// <summary>The spreads, widened as little as lets prices without arbitrage lie inside them all.</summary>
    public static ForwardCall[] WidenSpreads(IReadOnlyList<ForwardCall> calls, CancellationToken cancellation)
    {
        using var repair = new RepairProgramme(calls, new double[calls.Count]);
        return repair.Solve(cancellation);
    }

    /// <summary>The prices without arbitrage that are nearest the middles, and inside the spreads wherever that can be.</summary>
    public static double[] NearestPrices(IReadOnlyList<ForwardCall> calls, CancellationToken cancellation)
    {
        List<ForwardCall> middles = [.. calls.Select(call => call with { Bid = call.Mid, Ask = call.Mid })];
        using var repair = new RepairProgramme(middles, [.. calls.Select(call => call.Ask - call.Mid)]);
        var prices = new double[calls.Count];
        foreach (var (_, quotes, ceiling) in CallHull.ByExpiry(repair.Solve(cancellation), repair._top))
        {
            Array.ForEach(quotes, quote => prices[quote] = ceiling.At(calls[quote].Strike));
        }

        return prices;
    }

    public void Dispose()
    {
        if (_programme.IsValueCreated)
        {
            _programme.Value.Dispose();
        }
    }

    private ForwardCall[] Solve(CancellationToken cancellation)
    {
        ForwardCall[] widened = [.. _calls];
        for (var round = 0; AddBrokenRows(widened); round++)
        {
            var solution = _programme.Value.Minimize(cancellation: cancellation);
            if (solution.Status != LinearStatus.Optimal || round == MostRounds)
            {
                throw new InputException("The quotes' arbitrage could not be repaired. Fit them as quoted with --set repair=none.");
            }

            double Move(int quote, bool isAsk) =>
                _moves.GetValueOrDefault((quote, isAsk), []).Sum(move => solution.Values[move]) / Scale;
            widened =
            [
                .. _calls.Select((call, quote) => call with { Bid = call.Bid - Move(quote, false), Ask = call.Ask + Move(quote, true) }),
            ];
        }

        return widened;
    }

    private bool AddBrokenRows(ForwardCall[] widened)
    {
        var before = _rows.Count;
        foreach (var (_, quotes, ceiling) in CallHull.ByExpiry(widened, _top))
        {
            foreach (var quote in quotes)
            {
                var call = widened[quote];
                if (call.Ask < call.Intrinsic - Tolerance && _rows.Add((quote, quote, quote)))
                {
                    _programme.Value.AddRow(Scale * (call.Intrinsic - _calls[quote].Ask), double.PositiveInfinity, Terms(quote, true, 1));
                }

                var (left, right, share) = ceiling.Around(call.Strike);
                if (call.Bid > ceiling.At(call.Strike) + Tolerance && _rows.Add((quote, left.Quote, right.Quote)))
                {
                    AddChord(quote, left, right, share);
                }
            }
        }

        return _rows.Count > before;
    }

    private void AddChord(int quote, HullPoint left, HullPoint right, double share)
    {
        double AskOf(HullPoint corner) => corner.Quote < 0 ? corner.Price : _calls[corner.Quote].Ask;
        var excess = _calls[quote].Bid - double.Lerp(AskOf(left), AskOf(right), share);
        _programme.Value.AddRow(
            Scale * excess,
            double.PositiveInfinity,
            [.. Terms(quote, false, 1), .. Terms(left.Quote, true, 1 - share), .. Terms(right.Quote, true, share)]);
    }

    private IEnumerable<(int, double)> Terms(int quote, bool isAsk, double weight)
    {
        if (quote < 0 || weight == 0)
        {
            return [];
        }

        if (!_moves.TryGetValue((quote, isAsk), out var moves))
        {
            var outside = _programme.Value.AddVariable(0, double.PositiveInfinity, CostOutsideSpread);
            moves = _room[quote] > 0 ? [outside, _programme.Value.AddVariable(0, Scale * _room[quote], 1)] : [outside];
            _moves[(quote, isAsk)] = moves;
        }

        return moves.Select(move => (move, weight));
    }
}
