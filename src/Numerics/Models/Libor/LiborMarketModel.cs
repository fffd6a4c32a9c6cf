using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>The lognormal Libor market model with Carr and Yang's loadings on one or two factors.</summary>
internal sealed class LiborMarketModel : Model, ISwaptionModel
{
    private const int ChartPoints = 100;

    public override string Id => "lmm";

    public override string Summary => "The Libor market model, for caps and for European and Bermudan swaptions";

    public override DataKind Data => DataKind.RateQuotes;

    public override IReadOnlyList<Setting> Settings => LiborSettings.All;

    public override IReadOnlyList<ParameterInfo> Parameters =>
    [
        new("c1", "a root year", "Every forward rate's lognormal loading on the first factor.") { Minimum = 0, Maximum = 5 },
        new("c2", "a root year", "The second loading is c2 - sqrt(c3 s), s years before the fixing. 0 by default.")
        {
            Minimum = -5,
            Maximum = 5,
        },
        new("c3", "a year squared", "How fast the second loading falls with those years. 0 by default.") { Minimum = 0, Maximum = 25 },
    ];

    public override Computation<IReadOnlyList<Outcome<Fit>>> Calibrate(MarketData data, CalibrationOptions options)
    {
        var (quotes, market) = ((RateQuotes)data, options.Market);
        if (options.Test is not null || !options.Training.IsOpen)
        {
            throw new InputException($"{Id} is fitted to one day's quotes, so it has no windows. For the curve's day, give --curve-date.");
        }

        var given = market.Curve?.Invoke(quotes.Date) ?? (market.Rate is { } rate ? DiscountCurve.Flat(rate) : null);
        var curve = CurveOf(given, options.Settings)
            ?? throw new InputException("There is no forward curve. Give --curve FILE, a flat --rate, or --set forward=X.");
        var day = (quotes.Date ?? curve.Date)?.ToDateTime(TimeOnly.MinValue);
        return Computation.Shard(cancellation => new LiborCalibration(quotes, curve, options).Run(cancellation))
            .Select<IReadOnlyList<Outcome<Fit>>>(fit =>
            [
                new(
                    fit with
                    {
                        From = day,
                        To = day,
                        AsOf = day,
                        Curve = given?.Points,
                        Warnings = [.. market.Warnings, .. curve.WarningsOn(quotes.Date), .. fit.Warnings],
                    },
                    null),
            ]);
    }

    public TimeSpan EstimateCost(CurveInput input, IEnumerable<RateDeal> deals, bool withGreeks)
    {
        var pricerOf = Prepare(input);
        return TimeSpan.FromSeconds(
            deals.Sum(deal => Computation.Attempt(() => Computation.Done(pricerOf(deal).EstimateSeconds(withGreeks))).Result.Value));
    }

    public Computation<DealValue> Price(CurveInput input, RateDeal deal, bool withGreeks) => Prepare(input)(deal).Plan(withGreeks);

    public override IEnumerable<Table> Describe(Fit fit) => [EstimateTable(fit), fit.Diagnostics.To<RateQuoteReport>().Describe()];

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data)
    {
        var (report, loadings) = (fit.Diagnostics.To<RateQuoteReport>(), LoadingsOf(ModelInput.Of(fit)));
        var reach = report.Quotes.Max(quote => quote.Expiry + quote.Tenor);
        double[] years = [.. Enumerable.Range(0, ChartPoints + 1).Select(point => reach * point / ChartPoints)];
        return
        [
            report.Plot(),
            new Chart("Loadings of a forward rate", "years until it fixes", "a root year",
            [
                new Trace("first factor", TraceStyle.Line, years, Array.ConvertAll(years, _ => loadings.C1)),
                new Trace("second factor", TraceStyle.Line, years, Array.ConvertAll(years, loadings.Second)),
                new Trace("volatility", TraceStyle.Line, years, Array.ConvertAll(years, loadings.Volatility)),
            ]),
        ];
    }

    public DiscountCurve CurveOf(CurveInput input)
    {
        // A request's curve replaces the forward rate that a fit was made with.
        var isOfFit = input.Model.Fit?.Settings.GetValueOrDefault(LiborSettings.Forward.Name)
            == input.Model.Settings.Given.GetValueOrDefault(LiborSettings.Forward.Name);
        return (isOfFit ? input.Curve : null) ?? CurveOf(input.Curve, input.Model.Settings) ?? input.RequireCurve();
    }

    private static Loadings LoadingsOf(ModelInput input) => new(input.Require("c1"), input.Find("c2") ?? 0, input.Find("c3") ?? 0);

    private Func<RateDeal, DealPricer> Prepare(CurveInput input)
    {
        var (settings, loadings, curve) = (input.Model.Settings, LoadingsOf(input.Model), CurveOf(input));
        return deal => new DealPricer(DealGrid.Of(deal, curve, settings.Get(LiborSettings.Accrual)), loadings, settings, input.Seed);
    }

    private static DiscountCurve? CurveOf(DiscountCurve? given, SettingValues settings)
    {
        const double Years = 100;
        var (accrual, slope) = (settings.Get(LiborSettings.Accrual), settings.Get(LiborSettings.ForwardSlope));
        return settings.Find(LiborSettings.Forward) switch
        {
            null when slope != 0 => throw new InputException("The setting 'forward-slope' needs the setting 'forward'."),
            null => given,
            _ when given is not null =>
                throw new InputException("The setting 'forward' is a curve of its own. Leave out --curve and --rate."),
            { } forward => Bootstrap.Of(
                Enumerable.Range(0, (int)(Years / accrual))
                    .Select(period => ((period + 1) * accrual, Math.Clamp(forward + (slope * period * accrual), -0.5, 1.5))),
                CurveQuoting.SimpleForward),
        };
    }
}
