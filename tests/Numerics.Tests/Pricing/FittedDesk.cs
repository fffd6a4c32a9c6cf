using System.Globalization;
using System.Text.Json;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Tests.Pricing;

/// <summary>
/// Calibrates one model to quotes and prices from the fit, as a user does. Settings are written "paths=1000 match=exact".
/// </summary>
internal sealed class FittedDesk
{
    private readonly string _model;

    public FittedDesk(
        string model,
        IEnumerable<Quote> quotes,
        string settings = "",
        LocalRunner runner = null,
        Dictionary<string, double> pins = null)
    {
        (_model, Runner) = (model, runner ?? new LocalRunner());
        var pairs = settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        Result = Runner.Run(new CalibrateRequest([new("X", Runner.AddDataset(new QuoteChain([.. quotes])))], [model])
        {
            Settings = pairs.ToDictionary(pair => pair[0], pair => pair[1]),
            Parameters = pins ?? [],
        });
    }

    public LocalRunner Runner { get; }

    public CalibrateResult Result { get; }

    public Fit Fit => Result.Fits.Count == 1 ? Result.Fits[0] : throw new InvalidOperationException(Result.Failures[0].Reason);

    public QuoteReport Report => Fit.Diagnostics.To<QuoteReport>();

    public JsonElement Estimation => Report.Estimation.Value;

    /// <summary>Quotes of single prices, out of the money, from a volatility for each strike and maturity.</summary>
    public static List<Quote> Surface(Func<double, double, double> volatility, double[] maturities = null)
    {
        var market = new FlatMarket(100, 0.05, 0.02);
        return
        [
            .. from maturity in maturities ?? [0.2, 0.6, 1]
               from place in Enumerable.Range(-4, 9)
               let strike = Math.Round(100 * Math.Exp(0.08 * place * Math.Sqrt(maturity)), 1)
               let contract = new Contract(strike, maturity, strike < market.Forward(maturity) ? OptionType.Put : OptionType.Call)
               select Priced(contract, Black.Price(contract, market, volatility(strike, maturity)), market),
        ];
    }

    public static Quote Priced(Contract contract, double price, FlatMarket market) => new(contract.Strike, contract.Maturity, contract.Type)
    {
        Price = price,
        Underlying = market.Spot,
        Rate = market.Rate,
        Dividend = market.Dividend,
    };

    /// <summary>The S&amp;P 500 table of October 1995, as calls.</summary>
    public static List<Quote> October1995()
    {
        var (market, lines) = (new FlatMarket(590, 0.06, 0.0262), File.ReadAllLines(Repository.Sample("sp500_1995_implied_vols.csv")));
        double Cell(string line, string start) => double.Parse(
            line.Split(',')[Array.FindLastIndex(lines[0].Split(','), name => name.StartsWith(start, StringComparison.Ordinal))],
            CultureInfo.InvariantCulture);
        return
        [
            .. from line in lines.Skip(1)
               let call = new Contract(Cell(line, "strike"), Cell(line, "maturity"), OptionType.Call)
               select Priced(call, Black.Price(call, market, Cell(line, "implied")), market),
        ];
    }

    public PriceRequest Request(params OptionTerms[] contracts) => new([_model], contracts) { Instrument = Fit.Instrument };

    public IReadOnlyList<OptionPrice> Values(params OptionTerms[] contracts) => Runner.Run(Request(contracts)).Prices;

    public double Price(OptionTerms terms) => Values(terms)[0].Price.Value;
}
