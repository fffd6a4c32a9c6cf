using System.Globalization;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace CalGrid.Client.Api;

/// <summary>The values of a query string or a form. A blank value counts as not given, and a bad one is a 400 that names it.</summary>
internal sealed class Query(Func<string, StringValues> values)
{
    /// <summary>The names that <see cref="ToPriceRequest"/> reads.</summary>
    public static readonly string[] PriceNames =
    [
        "model", "strike", "maturity", "type", "exercise", "version", "spot", "rate", "dividend", "set", "param", "seed", "bounds",
        "curve", "valuationDate", "payoff", "barrier", "dates", "every", "start", "elapsed", "average", "extreme", "account",
    ];

    public static Query Of(HttpContext http) => new(name => http.Request.Query[name]);

    public string? Word(string name) => values(name).ToString() is { Length: > 0 } text ? text : null;

    public string Require(string name) => Word(name) ?? throw Bad($"'{name}' is required.");

    public string[] Words(string name) => ApiSettings.Items(Word(name));

    public double? Number(string name) => Parse(name, "a finite number", text => Text.ToNumber(text));

    public int? Integer(string name) => Whole<int>(name);

    public DateOnly? Date(string name) => Parse(name, "a date such as 2024-11-29", Text.ToDate);

    public double[] Numbers(string name) =>
        [.. Words(name).Select(text => Text.ToNumber(text) ?? throw Bad($"'{name}' takes finite numbers, but has '{text}'."))];

    public Dictionary<string, string> Settings(RequestLimits limits)
    {
        var settings = Pairs("set", NamedValues.Settings);
        foreach (var (name, text) in settings)
        {
            limits.CheckSetting(name, text);
        }

        return settings;
    }

    public OptionTerms ToTerms(double strike, Maturity maturity) => new(strike, maturity)
    {
        Type = Choice<OptionType>("type") ?? OptionType.Call,
        Exercise = Choice<ExerciseStyle>("exercise") ?? ExerciseStyle.European,
    };

    public PriceRequest ToPriceRequest(string? instrument, RequestLimits limits)
    {
        var models = ApiSettings.Items(Require("model"));
        var exotic = ToExotic();
        var strikes = Word("strike") is null && exotic?.StandardStrike is { } standard ? [standard] : Numbers("strike");
        _ = strikes.Length > 0 ? null : Require("strike");
        var maturities = ApiSettings.Items(Require("maturity"));
        limits.CheckContracts((long)strikes.Length * maturities.Length);
        var contracts = maturities
            .Select(Maturity.Parse)
            .SelectMany(_ => strikes, (maturity, strike) => ToTerms(strike, maturity) with { Exotic = exotic });
        var request = new PriceRequest(models, [.. contracts])
        {
            Instrument = instrument,
            Spot = Number("spot"),
            Rate = Number("rate"),
            Curve = Word("curve") is { } stored ? new CurveChoice { Instrument = stored } : null,
            Dividend = Number("dividend"),
            ValuationDate = Date("valuationDate"),
            Bounds = Parse<bool>("bounds", "true or false", text => bool.TryParse(text, out var value) ? value : null) ?? false,
        };
        return request with
        {
            Versions = Integer("version") is { } version ? models.Distinct().ToDictionary(model => model, _ => version) : request.Versions,
            Settings = Settings(limits),
            Parameters = Pairs("param", NamedValues.Parameters),
            Seed = Whole<long>("seed") ?? request.Seed,
        };
    }

    public ForecastRequest ToForecastRequest(string instrument)
    {
        var request = new ForecastRequest(instrument, Require("model")) { Version = Integer("version") };
        return request with
        {
            Quantiles = Numbers("quantiles") is [_, ..] probabilities ? probabilities : request.Quantiles,
            Confidence = Numbers("confidence") is [_, ..] levels ? levels : request.Confidence,
        };
    }

    /// <summary>Refuses a name that the route does not take, since a misspelt one would change the answer in silence.</summary>
    public static void CheckNames(HttpContext http, string[] known)
    {
        foreach (var (name, _) in http.Request.Query)
        {
            if (Array.IndexOf(known, name) < 0)
            {
                throw Bad(Spelling.Unknown("query parameter", name, known).Message);
            }
        }
    }

    private ExoticTerms? ToExotic() => new ExoticTerms
    {
        Payoff = Choice<PayoffKind>("payoff") ?? PayoffKind.Vanilla,
        Barrier = Number("barrier"),
        Dates = Words("dates") is [_, ..] dates ? [.. dates.Select(Maturity.Parse)] : null,
        Every = Parse("every", Maturity.Forms, Maturity.Find),
        Start = Parse("start", Maturity.Forms, Maturity.Find),
        Elapsed = Parse("elapsed", Maturity.Forms, Maturity.Find),
        Average = Number("average"),
        Extreme = Number("extreme"),
        Account = Number("account"),
    }.OrNull();

    private static RefusedException Bad(string message) => new(StatusCodes.Status400BadRequest, message);

    public TChoice? Choice<TChoice>(string name)
        where TChoice : struct, Enum =>
        Word(name) is not { } text ? null
        : Choices<TChoice>.ByName.TryGetValue(text, out var choice) ? choice
        : throw Bad($"'{name}' takes {string.Join(" or ", Choices<TChoice>.ByName.Keys)}, but is '{text}'.");

    /// <summary>Settings or parameters, as NAME=VALUE, repeated or with spaces between.</summary>
    private T Pairs<T>(string name, Func<IEnumerable<string>, string, T> read)
    {
        try
        {
            return read(values(name).SelectMany(value => value?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? []), $"'{name}'");
        }
        catch (InputException mistake)
        {
            throw Bad(mistake.Message);
        }
    }

    private T? Whole<T>(string name)
        where T : struct, IParsable<T> =>
        Parse<T>(name, "a whole number", text => T.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : null);

    private T? Parse<T>(string name, string expected, Func<string, T?> parse)
        where T : struct => Word(name) is { } text ? parse(text) ?? throw Bad($"'{name}' takes {expected}, but is '{text}'.") : null;

    private static class Choices<TChoice>
        where TChoice : struct, Enum
    {
        public static readonly Dictionary<string, TChoice> ByName = Json.Choices<TChoice>();
    }
}
