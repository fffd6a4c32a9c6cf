using CalGrid.Client.Files;
using CalGrid.Client.Files.Rates;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Tests.Files;

public sealed class RateFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(
        "date,10y,3m\n2020-01-02,4,5\n2020-01-03,4.5,", CurveQuoting.Par, new[] { 0.25, 10 }, new[] { 0.05, 0.04, double.NaN, 0.045 })]
    [InlineData("Date,SVENY01,SVENY02\n2020-01-02,1.5,2", CurveQuoting.Zero, new[] { 1.0, 2 }, new[] { 0.015, 0.02 })]
    [InlineData("date,tenor,yield\n2020-01-02,6m,1.5\n2020-01-02,2y,2", CurveQuoting.Par, new[] { 0.5, 2 }, new[] { 0.015, 0.02 })]
    [InlineData("maturity,forward\n1,0.03\n2.5,0.04", CurveQuoting.Forward, new[] { 1, 2.5 }, new[] { 0.03, 0.04 })]
    [InlineData("maturity,libor\n0,0.1\n0.25,0.11", CurveQuoting.SimpleForward, new[] { 0.25, 0.5 }, new[] { 0.1, 0.11 })]
    [InlineData("tenor;zero rate\n6m;0,2%\n1y;0,3%", CurveQuoting.Zero, new[] { 0.5, 1 }, new[] { 0.002, 0.003 })]
    [InlineData("years,discount factor\n0,1\n1,0.97\n2,0.93", CurveQuoting.Discount, new[] { 1.0, 2 }, new[] { 0.97, 0.93 })]
    [InlineData("tenor,US rate\n1y,-0.2\n2y,-0.1", CurveQuoting.Par, new[] { 1.0, 2 }, new[] { -0.002, -0.001 })]
    public void ACurve_IsReadInDecimals(string text, CurveQuoting quoting, double[] maturities, double[] values)
    {
        var curves = (YieldCurves)Made.Read(text).Instruments(takesCurves: true).Single().Data;

        Assert.Equal(quoting, curves.Quoting);
        Assert.Equal(maturities, curves.Maturities);
        Assert.Equal(values, curves.Values);
    }

    [Theory]
    [InlineData("maturity,zero\n1,0.03\n2,0.04\n2,0.05")]
    [InlineData("maturity,zero\n1y,0.03\n12m,0.04")]
    public void AMaturityThatIsGivenTwice_IsRefused(string text) =>
        Assert.Contains("twice", Assert.Throws<InputException>(() => Made.Read(text).Instruments(takesCurves: true)).Message);

    [Theory]
    [InlineData("expiry,tenor,vol\n6m,5y,20\n1y,5y,")]
    [InlineData("Quotes of Monday\n\nType;Maturity;Tenor;Strike;Black vol (%)\nSwaption;0,5;5;ATM;20")]
    public void QuotesOfSwaptions_AreToldFromAChain(string text) => Assert.Equal(
        (0.5, 5.0, (double?)null, 0.2),
        ((RateQuotes)Made.Read(text).Instruments()[0].Data).Quotes
            .Select(own => (own.Deal.Expiry, own.Deal.Tenor.Value, own.Deal.Strike, own.Volatility.Value))
            .Single());

    [Theory]
    [InlineData("pool,coupon,months,oas,price\nA,0.075,300,0.005,\nB,0.07,300,,0.98765625")]
    [InlineData("pool;coupon;wam;oas;price\nA;0,075;300;0,005;\nB;0,07;300;;0.98765625")]
    [InlineData("Name;Coupon (%);WAM;OAS (bp);Price\nA;7,5;300;50;\nB;7;300;;98,765625\nTotal;;;;")]
    [InlineData("Book\n\ncusip,coupon,term,oas,price\nA,7.5%,300,50,\n# sold\nB,7,300,,98-24+")]
    public void Pools_AreReadInDecimals(string text) => Assert.Equal(
        [("A", 0.075, 300, 0.005, null), ("B", 0.07, 300, null, 0.98765625)],
        PoolFile.Read(_folder.Write("pools.csv", text), ReadOptions.None).Pools
            .Select(pool => (pool.Name, pool.Coupon.Value, pool.Months.Value, pool.Oas, pool.Price)));

    [Theory]
    [InlineData("2022-09-01")]
    [InlineData("01.09.2022")]
    [InlineData("20220901")]
    [InlineData("44805")]
    public void TheDayOfQuotes_IsReadInAnyClearForm(string day) => Assert.Equal(
        new DateOnly(2022, 9, 1), ((RateQuotes)Made.Read($"date,expiry,tenor,vol\n{day},1,5,0.2").Instruments()[0].Data).Date);

    [Fact]
    public void ARowThatCannotBeRead_SpoilsOnlyItself()
    {
        var file =
            _folder.Write("pools.csv", "pool,coupon,oas,burnuot", "A,x,y,z", "B,0.07,0.01,1", "", "C,0.07,0.01,1,9", "D,0.07,0.01,1");
        var flows = _folder.Write("flows.csv", "pool,shock,month,cash flow", "B,0,2,1", "D,0,1,0.5", "D,0,1,0.5", "E,0,1,1");

        var (pools, findings) = PoolFile.Read(file, ReadOptions.None);
        pools = PoolFile.WithCashFlows(pools, flows, ReadOptions.None).Pools;

        Assert.Equal([(2, true), (3, false), (5, true), (6, true)], pools.Take(4).Select(pool => (pool.Row.Value, pool.Fault is not null)));
        Assert.Contains("flows.csv, row 5: Unknown pool name 'E'", pools[4].Fault);
        Assert.Equal([0, 1], pools[1].CashFlows.Single().Flows);
        Assert.Contains("row 4: Month 1 of the shock 0 is given twice", pools[3].Fault);
        Assert.Contains("Did you mean 'burnout'?", findings.Warnings.Single());
    }

    [Fact]
    public void HighRatesOfFewDigits_MayBePercent_AndDrawAWarning() =>
        Assert.Contains(Made.Read("tenor,yield\n1y,0.09\n2y,0.14").Findings.Warnings, warning => warning.Contains("reach 14%"));

    [Fact]
    public void VolatilitiesInBasisPoints_AreRefused() =>
        Assert.Contains("normal ones", Assert.Throws<InputException>(() => Made.Read("expiry,tenor,vol (bp)\n1y,5y,95")).Message);
}
