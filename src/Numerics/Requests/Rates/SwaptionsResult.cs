using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="SwaptionsRequest"/>.</summary>
/// <param name="Model">The model's id.</param>
/// <param name="Prices">The deals that were priced, in the order of the request.</param>
public sealed record SwaptionsResult(string Model, IReadOnlyList<DealValue> Prices) : Result
{
    private const int MostTraces = 6;

    private static readonly (string Member, Column Shown, Func<DealValue, object?> Value)[] Columns =
    [
        ("row", "row", deal => deal.Row),
        ("name", "name", deal => deal.Name),
        ("type", "type", deal => deal.Type),
        ("exercise", "exercise", deal => deal.Exercise),
        ("expiry", new("expiry", "G4"), deal => deal.Expiry),
        ("tenor", "tenor", deal => deal.Tenor),
        ("strike", new("strike", "G4"), deal => deal.Strike),
        ("notional", "", deal => deal.Notional),
        ("engine", "engine", deal => deal.Engine),
        ("price", new("price", "G7"), deal => deal.Price),
        ("standardError", new("std. error", "G3"), deal => deal.StandardError),
        ("european", "", deal => deal.European),
        ("exercisePremium", new("premium", "G5"), deal => deal.Exercise == SwaptionExercise.European ? null : deal.ExercisePremium),
        ("exercisePremiumStandardError", "", deal => deal.ExercisePremiumStandardError),
        ("black", new("Black", "G7"), deal => deal.Black),
        ("blackVolatility", new("vol", "F4"), deal => deal.BlackVolatility),
        ("forward", "", deal => deal.Forward),
        ("annuity", "", deal => deal.Annuity),
        ("delta", "delta", deal => deal.Delta),
        ("gamma", new("gamma", "G4"), deal => deal.Gamma),
        ("vega", "vega", deal => deal.Vega),
    ];

    /// <summary>The instrument whose fit was used, if any.</summary>
    public string? Instrument { get; init; }

    /// <summary>The version of that fit.</summary>
    public int? Version { get; init; }

    /// <summary>The day of the curve, if it is known.</summary>
    public DateOnly? CurveDate { get; init; }

    internal override IEnumerable<Table> Describe()
    {
        var shown = Columns.Where(column => column.Shown.Heading != "" && Prices.Any(deal => column.Value(deal) is not null)).ToList();
        yield return new Table(
            (Instrument is null ? Model : $"{Instrument} {Model}, version {Version}")
                + (CurveDate is { } day ? $", on the curve of {Text.Of(day)}" : ""),
            [.. shown.Select(column => column.Shown)],
            Prices.Select(deal => shown.ConvertAll(column => column.Value(deal))))
        {
            Note = "Black is the European's closed form. A premium is over the European on the same paths.",
        };
    }

    internal override IEnumerable<Chart> Plot()
    {
        static string NameOf(DealValue deal) => $"{deal.Expiry:G4}x{deal.Tenor:G4} {Json.NameOf(deal.Exercise)} {Json.NameOf(deal.Type)}";
        var ladders = Prices.GroupBy(NameOf).Where(ladder => ladder.DistinctBy(deal => deal.Strike).Count() > 1).Take(MostTraces).ToList();
        Trace[] prices =
        [
            .. from ladder in ladders
               let deals = ladder.OrderBy(deal => deal.Strike).ToList()
               select new Trace(
                   ladder.Key,
                   TraceStyle.Line,
                   deals.ConvertAll(deal => deal.Strike),
                   deals.ConvertAll(deal => deal.Price / deal.Notional)),
        ];
        double[] rows = [.. Prices.Select(deal => (double)deal.Row)];
        yield return prices.Length > 0
            ? new Chart("Price by strike", "strike", "for a unit of notional", prices)
            : new Chart("Price of each deal", "row", "for a unit of notional",
            [
                new Trace("price", TraceStyle.Points, rows, [.. Prices.Select(deal => deal.Price / deal.Notional)]),
                new Trace("European, by Black", TraceStyle.Points, rows, [.. Prices.Select(deal => deal.Black / deal.Notional)]),
            ]);
        Trace[] exercises =
        [
            .. from deal in Prices.Where(deal => deal.Exercises.Count > 1).Take(MostTraces)
               select new Trace(
                   deal.Name ?? $"{NameOf(deal)} at {deal.Strike:G4}",
                   TraceStyle.Line,
                   [.. deal.Exercises.Select(chance => chance.Time)],
                   [.. deal.Exercises.Select((_, index) => deal.Exercises.Take(index + 1).Sum(chance => chance.Probability))]),
        ];
        if (exercises.Length > 0)
        {
            yield return new Chart("Exercise so far", "years", "share of the paths", exercises);
        }
    }

    internal override Table Export() => new(
        "Prices", [.. Columns.Select(column => column.Member)],
        Prices.Select(deal => Array.ConvertAll(Columns, column => column.Value(deal))));
}
