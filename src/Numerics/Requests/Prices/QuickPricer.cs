using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Pricing;

namespace CalGrid.Numerics.Requests;

/// <summary>
/// Prices single contracts from one stored fit in its own market, with all that does not depend on the contract done once.
/// It gives what a <see cref="PriceRequest"/> would, or nothing. Thread-safe.
/// </summary>
internal sealed class QuickPricer(PriceTask task, Func<Contract, Valuation?> value, double secondsPerYear)
{
    /// <summary>The answer without its prices.</summary>
    public PriceResult Frame { get; } = task.AnswerWithoutPrices();

    /// <summary>Null if the fit's model has no quick way.</summary>
    public static QuickPricer? Of(Fit fit, IDataSource source)
    {
        // A fit without rates takes its instrument's stored curve, which may change while the fit does not.
        if (Catalog.Of(fit) is not IPricingModel model || fit.Spot is null || fit.Curve is null)
        {
            return null;
        }

        var request = new PriceRequest([fit.Model], [])
        {
            Instrument = fit.Instrument,
            Versions = new Dictionary<string, int> { [fit.Model] = fit.Version },
        };
        var task = PriceTask.Of(request, (Model)model, source);
        return model.PrepareQuickValue(task.Input) is { } value ? new(task, value, model.SecondsPerYear(task.Input.Settings)) : null;
    }

    /// <summary>Null for a contract that is slow, is wrong or needs a remark: the full request deals with those.</summary>
    public OptionPrice? Price(OptionTerms terms)
    {
        if (terms.Exotic is not null || (terms.Maturity.Date is not null && task.ValuationDate is null))
        {
            return null;
        }

        var contract = new Contract(terms.Strike, terms.Maturity.InYears(task.ValuationDate, secondsPerYear), terms.Type, terms.Exercise);
        if (contract is not { Strike: > 0, Maturity: > 0 and < double.PositiveInfinity, Exercise: ExerciseStyle.European }
            || value(contract)?.Finite() is not { Price: { } price, Warning: null } valuation
            || ImpliedVolatility.Of(contract, task.Input.Market, price) is not { } volatility)
        {
            return null;
        }

        return new OptionPrice(contract.Strike, contract.Maturity, contract.Type, contract.Exercise)
        {
            Model = task.Model.Id,
            Version = task.Input.Fit!.Version,
            Price = price,
            ImpliedVolatility = volatility,
            Delta = valuation.Delta,
            Gamma = valuation.Gamma,
            Vega = valuation.Vega,
            Theta = valuation.Theta,
            Rho = valuation.Rho,
        };
    }
}
