using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Settles which fit, spot and history each position of a <see cref="RiskRequest"/> uses.</summary>
internal sealed class RiskSources(RiskRequest request, IDataSource source, StoredFits fits)
{
    private const int MostInstruments = 1000;

    private readonly Dictionary<string, HistorySource> _histories = [];
    private readonly Dictionary<string, (double? Close, DateTime? Time)> _lastCloses = [];

    /// <exception cref="InputException">A position cannot be used; the message names it.</exception>
    public RiskRequest Pin()
    {
        InstrumentName.CheckAll(request.Histories.Select(history => history.Instrument));
        foreach (var history in request.Histories)
        {
            _histories[history.Instrument] = fits.Resolve(history, request.Models);
        }

        List<Position> all = [.. Checked(request.Positions, "Position"), .. Checked(request.Trade, "Trade")];
        var instruments = all.GroupBy(position => position.Instrument).ToDictionary(group => group.Key, group => group.ToList());
        if (instruments.Count > MostInstruments)
        {
            throw new InputException($"A book may have {MostInstruments} underlyings, but this has {instruments.Count}.");
        }

        var spots = instruments.ToDictionary(entry => entry.Key, entry => GivenSpot(entry.Value));
        var withVolatility = all.Where(position => position.Volatility is not null).Select(position => position.Instrument).ToHashSet();
        all = WithOneSpot(all.ConvertAll(position => position.Blame(() => PinFit(
            position with { Spot = spots[position.Instrument] },
            needsVolatility: request.Correlation is not null && !withVolatility.Contains(position.Instrument)))));
        var used = all.Select(FitOf).OfType<Fit>().Distinct().ToList();
        ModelArguments.Check(
            [.. used.Select(Catalog.Of).Distinct()], request.Settings, new Dictionary<string, double>());
        var byInstrument = all.GroupBy(position => position.Instrument);
        var latest = _lastCloses.Values.Max(close => close.Time) ?? used.Max(fit => fit.AsOf);
        var hasDates = all.Exists(position => position.Maturity?.Date is not null);
        DateOnly? day = request.ValuationDate ?? (latest is { } time ? DateOnly.FromDateTime(time) : null);
        all = all.ConvertAll(position => position.Blame(() => PinCurve(position, day)));
        return request with
        {
            Curve = request.Curve?.Fix(source, request.Rate, day),
            Positions = all[..request.Positions.Count],
            Trade = all[request.Positions.Count..],
            Histories = request is { Covariance: null, Correlation: null }
                ? [.. byInstrument.Select(group => HistoryOf([.. group], instruments.Count)).OfType<HistorySource>()]
                : [],
            ValuationDate = day ?? (hasDates ? DateOnly.FromDateTime(DateTime.Today) : null),
        };
    }

    private static IEnumerable<Position> Checked(IReadOnlyList<Position> positions, string noun) => positions
        .Select((position, index) => position with
        {
            Row = position.Row ?? index + 1,
            Label = position.Label ?? $"{noun} {position.Row ?? index + 1}{(position.Name is null ? "" : $" ({position.Name})")}",
        })
        .Select(position => position.Blame(position.Checked));

    private static double? GivenSpot(List<Position> positions)
    {
        var given = positions.Where(position => position.Spot is not null).DistinctBy(position => position.Spot).ToList();
        return given is [var first, var second, ..]
            ? throw new InputException(
                $"{second.Label}: the spot of '{first.Instrument}' is {Text.Of(second.Spot!.Value)}, but "
                + $"{Text.Of(first.Spot!.Value)} at {first.Label}.")
            : given.FirstOrDefault()?.Spot;
    }

    private Fit? FitOf(Position position) => position.Model is { } model ? fits.Get(position.Instrument, model, position.Version) : null;

    // Fits of one instrument may end on different days. The latest gives the spot of all its rows.
    private List<Position> WithOneSpot(List<Position> positions)
    {
        var used = positions.Select(FitOf).OfType<Fit>().Where(fit => fit.Spot is not null).ToLookup(fit => fit.Instrument);
        var latest = used.Where(own => own.DistinctBy(fit => fit.Spot).Count() > 1)
            .ToDictionary(own => own.Key, own => own.MaxBy(fit => fit.AsOf)!.Spot);
        return positions.ConvertAll(position => position with { Spot = position.Spot ?? latest.GetValueOrDefault(position.Instrument) });
    }

    private Position PinFit(Position position, bool needsVolatility)
    {
        IReadOnlyList<string> models = position.Model is { } own ? [own] : request.Models;
        var needsPricer = position is { IsOption: true, Volatility: null };
        var needsFit = needsPricer || (needsVolatility && models.Count > 0);
        if (!needsFit && position is { Model: null, Version: null } && (position.Spot ?? LastClose(position.Instrument)) is { } spot)
        {
            return position with { Spot = spot };
        }

        // Any fit to the history has the spot, so a position that needs no more leaves no choice to make.
        var fit = (needsPricer || models.Count > 0 || position.Version is not null ? null : fits.FindHistory(position.Instrument, null))
            ?? fits.Choose(position.Instrument, models, position.Version);
        return position with { Model = fit.Model, Version = fit.Version, Spot = position.Spot ?? LastClose(position.Instrument) };
    }

    private Position PinCurve(Position position, DateOnly? day) => position with
    {
        Curve = position.Curve?.Fix(source, position.Rate, day)
            ?? (position.IsOption ? fits.StoredCurve(FitOf(position), position.Rate ?? request.Rate, request.Curve) : null),
    };

    // A history that is given moves the instrument's spot to its last close.
    private double? LastClose(string instrument)
    {
        if (!_lastCloses.ContainsKey(instrument) && _histories.GetValueOrDefault(instrument) is { Dataset: not null } given)
        {
            var (_, series, window) = fits.History(given, request.From, request.To);
            var last = ReturnSample.Locate(series, window, "history").End - 1;
            _lastCloses[instrument] = (series.Measure == SeriesMeasure.Level ? series.Values[last] : null, series.TimeAt(last));
        }

        return _lastCloses.GetValueOrDefault(instrument).Close;
    }

    // A lone underlying needs no correlation, so without a history it moves with the volatility of its options or its fit.
    private HistorySource? HistoryOf(List<Position> positions, int instruments)
    {
        var (first, fit) = (positions[0], positions.Select(FitOf).FirstOrDefault(fit => fit is not null));
        var history = _histories.GetValueOrDefault(first.Instrument)
            ?? (fits.FindHistory(first.Instrument, fit) is { } fitted ? HistorySource.Of(fitted) : null);
        return history is not null || instruments == 1 ? history : throw new InputException(
            $"{first.Label}: '{first.Instrument}' has no history for the covariance. Calibrate a model to its closes, "
            + "or give --history, --covariance or --correlation.");
    }
}
