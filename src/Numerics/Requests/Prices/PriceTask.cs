using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.NoArbitrage;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>One model's part of a <see cref="PriceRequest"/>: what its pricer is told, and what is made of the answer.</summary>
internal sealed record PriceTask(PriceRequest Request, Model Model, PricingInput Input, DateOnly? ValuationDate)
{
    private const int MostDensities = 100;

    private PriceSource Source => new(Model.Id, Input.Fit?.Version, ValuationDate, Input.Market.Spot, Input.Market.Points);

    private PriceRemarks Remarks => new(Request, Input, ValuationDate);

    private IPricingModel Pricer => (IPricingModel)Model;

    private IReadOnlyList<double> DensityMaturities =>
        Request.Density ? [.. Input.Contracts.Select(contract => contract.Maturity).Distinct()] : [];

    /// <exception cref="InputException">The spot is not known, or a contract is wrong.</exception>
    public static PriceTask Of(PriceRequest request, Model model, IDataSource source)
    {
        var fit = request.Instrument is { } instrument ? source.GetFit(instrument, model.Id, request.Versions[model.Id]) : null;
        if (fit is not null && Catalog.Of(fit) != model)
        {
            throw new InputException(
                $"Version {fit.Version} of the {model.Id} fit of '{fit.Instrument}' was made from returns, so its parameters are not "
                + "those that option prices hold. Calibrate to quotes, name such a fit with --version, or give them with --param.");
        }

        var stored = fit is null ? SettingValues.Defaults : new SettingValues(fit.Settings);
        var settings = stored.With(ModelArguments.SettingsOf(model, request.Settings).Given);
        var parameters = fit?.Parameters.ToDictionary() ?? [];
        foreach (var (name, value) in ModelArguments.ParametersOf(model, request.Parameters))
        {
            parameters[name] = value;
        }

        var date = request.ValuationDate ?? (fit?.AsOf is { } asOf ? DateOnly.FromDateTime(asOf) : null);
        var secondsPerYear = ((IPricingModel)model).SecondsPerYear(settings);
        var curve = CurveOf(request, fit);
        curve = request.Curve is { } discounts ? curve.WithRates(discounts.Open(source)(null)) : curve;
        var reader = new ContractReader(date, secondsPerYear, curve.Spot);
        var input = new PricingInput([.. request.Contracts.Select(reader.Read)], curve, parameters, settings)
        {
            Fit = fit,
            Seed = request.Seed,
            HasDiscountCurve = request.Curve is not null,
        };
        return new PriceTask(request, model, input, date);
    }

    /// <summary>Lets the model refuse a missing parameter before any work is queued.</summary>
    public void Check()
    {
        if (DensityMaturities.Count > MostDensities)
        {
            throw new InputException(
                $"Densities are given for at most {MostDensities} maturities, but there are {DensityMaturities.Count}.");
        }

        if (Request.Density && Model is RateModel)
        {
            throw new InputException($"--density is for the log return of an asset. For the rate of {Model.Id}, use 'calgrid forecast'.");
        }

        if (Request.Bounds && Input.Fit?.Rmse is null)
        {
            throw new InputException($"Bounds come from the quotes of a fit, and {Model.Id} is not priced from a fit to quotes here.");
        }

        Batch().EstimateCost();
    }

    public TimeSpan EstimateCost() =>
        DensityMaturities.Aggregate(
            Batch().EstimateCost()
                + (Request.Bounds ? QuotedBounds.EstimateCost(Input) : default)
                + ImpliedVolatilities.EstimateCost(Input.Contracts),
            (cost, maturity) => cost + StatePrices.EstimateCost(Pricer, Input, maturity));

    public Computation<PriceOutcome> Plan() =>
        Values()
            .Then(valuations =>
            {
                List<Valuation> finite = [.. valuations.Select(valuation => valuation.Finite())];
                var market = VolatilityMarket(finite);
                return ImpliedVolatilities
                    .Of(Input.Contracts, market, [.. finite.Select(valuation => valuation.PriceAtFlatRates ?? valuation.Price)])
                    .Then(volatilities => Densities().Select(densities => Report(finite, volatilities, market, densities)));
            });

    /// <summary>What the answer holds besides prices, when no contract needs a remark.</summary>
    public PriceResult AnswerWithoutPrices() => new([])
    {
        Status = JobStatus.Completed,
        Instrument = Request.Instrument,
        Sources = [Source],
        Warnings = [.. Remarks.MarketWarnings(), .. Pricer.Warnings(Input).Select(warning => $"{Model.Id}: {warning}")],
    };

    private IPriceBatch Batch() => SplitBatch.Of(
        Input,
        contract => contract.Kind != ContractKind.European && !Pricer.Contracts.Contains(contract.Kind),
        part => new RefusedBatch(part, contract => WhyNotPriced(contract.Kind)),
        part => new ModelBatch(Pricer, part));

    private string WhyNotPriced(ContractKind kind)
    {
        var able = Catalog.All.Where(model => (model.Sides[^1] as IPricingModel)?.Contracts.Contains(kind) is true);
        return $"{Model.Id} does not price {Json.NameOf(kind)} options. These do: {string.Join(", ", able.Select(model => model.Id))}.";
    }

    private Computation<IReadOnlyList<Valuation>> Values() => Request.Bounds
        ? Batch().Plan().Then(new QuotedBounds(Input).AddTo)
        : Batch().Plan();

    private static ForwardCurve CurveOf(PriceRequest request, Fit? fit)
    {
        var spot = request.Spot ?? fit?.Spot ?? throw new InputException(fit is null
            ? "The spot is missing. Give it with --spot, or price from a stored fit with --instrument."
            : $"The {fit.Model} fit of '{fit.Instrument}' was made from data without prices, so it has no spot. Give --spot.");
        var points = fit?.Curve ?? ForwardCurve.Flat(spot, 0).Points;
        if (request is { Rate: null, Dividend: null })
        {
            return new(spot, points);
        }

        CurvePoint Override(CurvePoint point) => new(point.Maturity, request.Rate ?? point.Rate, request.Dividend ?? point.Dividend);
        return new ForwardCurve(spot, [.. points.Select(Override)]);
    }

    /// <summary>The market in which Black's volatility is implied. For an option on a rate, the forward is the model's mean.</summary>
    private ForwardCurve VolatilityMarket(List<Valuation> values)
    {
        if (!values.Exists(value => value.Forward is not null))
        {
            return Input.Market;
        }

        // Black's forward must be positive.
        const double Least = 1e-100;
        var spot = Math.Max(Input.Market.Spot, Least);
        var points =
            from priced in Input.Contracts.Zip(values, (contract, value) => (contract.Maturity, value.Forward)).Distinct()
            where priced.Forward is not null
            let rate = Input.Market.Rate(priced.Maturity)
            orderby priced.Maturity
            select new CurvePoint(
                priced.Maturity, rate, rate - (Math.Log(Math.Max(priced.Forward!.Value, Least) / spot) / priced.Maturity));
        return new ForwardCurve(spot, [.. points]);
    }

    private Computation<IReadOnlyList<Outcome<StatePriceDensity>>> Densities() => Request.Density
        ? Computation.All(DensityMaturities.Select(maturity => Computation.Attempt(() => StatePrices.Of(Model, Input, maturity))))
        : new([]);

    private PriceOutcome Report(
        List<Valuation> values,
        IReadOnlyList<double?> volatilities,
        ForwardCurve market,
        IReadOnlyList<Outcome<StatePriceDensity>> shapes)
    {
        var notes = values.Select((value, index) => Remarks.NoteOn(index, value, volatilities[index], market)).ToList();
        List<StatePriceDensity> densities = [.. shapes.Select(shape => shape.Value).OfType<StatePriceDensity>()];
        string[] refusals =
        [
            .. Remarks.Summarise(notes.Select((note, index) => values[index].Price is null ? note : null)),
            .. shapes.Where(shape => shape.Refusal is not null).Select(shape => $"A density is missing. {shape.Refusal}"),
        ];
        string[] warnings =
        [
            .. Pricer.Warnings(Input),
            .. Remarks.Summarise(notes.Select((note, index) => values[index].Price is null ? null : note)),
            .. densities.SelectMany(density => density.Warnings),
        ];
        var answer = new PricedBatch(
            Source,
            Pricer.SecondsPerYear(Input.Settings),
            PricedRows.Pack(values.Select((value, index) => new PricedRows.Row(value, volatilities[index], notes[index]))),
            densities,
            [.. Remarks.MarketWarnings(), .. warnings.Select(warning => $"{Model.Id}: {warning}")]);
        return new PriceOutcome(
            answer,
            values.Exists(value => value.Price is not null),
            [.. refusals.Select(reason => new Failure(Request.Instrument, Model.Id, reason))]);
    }
}

/// <summary>What one model gave: a row for each contract, whether it priced any, and its refusals.</summary>
internal sealed record PriceOutcome(PricedBatch? Batch, bool HasPrice, IReadOnlyList<Failure> Failures)
{
    public ItemResult ToItem() => new() { Value = Json.ToElement(Batch), OnlyExplains = !HasPrice, Failures = Failures };
}
