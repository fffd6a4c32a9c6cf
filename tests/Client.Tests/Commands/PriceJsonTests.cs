using System.Text.Json;
using System.Text.Json.Nodes;
using CalGrid.Client.Output;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Tests.Commands;

public sealed class PriceJsonTests
{
    [Fact]
    public void Prices_AreWrittenAsTheSerializerWouldWriteThem()
    {
        OptionTerms[] contracts = [new(1, 0.5), new(90, 0.5) { Exotic = new() { Payoff = PayoffKind.Lookback } }];
        var plain = new LocalRunner().Run(new PriceRequest(["black-scholes", "tri"], contracts)
        {
            Parameters = new Dictionary<string, double> { ["sigma"] = 0.2, ["sigma1"] = 0.02, ["intensity"] = 100 },
            Spot = 100,
            Density = true,
        });
        var full = plain with
        {
            Job = "a",
            Instrument = "<é\">",
            Prices = [plain.Prices[1] with { Version = 3, Details = new() { LowerBound = 1 }, Rho = double.NaN }],
            Sources = [plain.Sources[0] with { Version = 3, ValuationDate = new(2024, 1, 2) }],
        };

        Assert.All([plain, full, new([])], result => Assert.Equal(JsonSerializer.Serialize(result, Json.Document), TextOf(result)));

        // A member that is left out when null would otherwise be forgotten unseen.
        var written = JsonNode.Parse(TextOf(full));
        Assert.Equal(typeof(PriceResult).GetProperties().Length, written.AsObject().Count);
        Assert.Equal(typeof(OptionPrice).GetProperties().Length, written["prices"][0].AsObject().Count);
        Assert.Equal(typeof(PriceSource).GetProperties().Length, written["sources"][0].AsObject().Count);
    }

    private static string TextOf(PriceResult result)
    {
        using var text = new StringWriter();
        JsonOutput.Write(text, result);
        return text.ToString().TrimEnd();
    }
}
