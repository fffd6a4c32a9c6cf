using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="PricingErrorsRequest"/>.</summary>
/// <param name="Instrument">The instrument whose fits were tested.</param>
/// <param name="Errors">The errors of each model, in the order of the request.</param>
public sealed record PricingErrorsResult(string Instrument, IReadOnlyList<ModelErrors> Errors) : Result
{
    internal override IEnumerable<Table> Describe()
    {
        var rows =
            from moneyness in Errors.SelectMany(model => model.ByMoneyness).Select(error => error.Moneyness).Distinct().Order().Append(null)
            let cells = Errors.Select(
                model => model.ByMoneyness.Append(model.Overall).FirstOrDefault(error => error.Moneyness == moneyness)).ToList()
            select (IReadOnlyList<object?>)
            [
                moneyness ?? (object)"all", cells.Max(cell => cell?.Quotes),
                .. cells.SelectMany(cell => new object?[] { cell?.Aarpe, cell?.Bias }),
            ];
        var perModel = Errors.SelectMany(model => new Column[] { new($"{model.Model} v{model.Version}", "F2"), new("bias", "F2") });
        var table = new Table(
            $"{Instrument}: average absolute relative pricing error, in percent",
            [new("strike / forward", "F2"), "quotes", .. perModel],
            rows)
        {
            Note = "The bias keeps the sign: it is positive where the model is dearer than the market. Choose quotes with --set, "
                + "as in side=otm.",
        };
        return Errors.Count == 0 ? [] : [table];
    }

    internal override Table Export() => new(
        "Pricing errors",
        ["instrument", "model", "version", "moneyness", "quotes", "aarpe", "bias"],
        from model in Errors
        from error in model.ByMoneyness.Append(model.Overall)
        select new object?[] { Instrument, model.Model, model.Version, error.Moneyness, error.Quotes, error.Aarpe, error.Bias });
}
