using System.CommandLine;
using CalGrid.Client.Files;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.NoArbitrage;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid inspect</c>.</summary>
internal static class InspectCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var file = new Argument<string>("FILE") { Description = "Market data, or - for standard input." };
        var instrument = Flags.Word("--instrument", "ID", "Picks one symbol, or one maturity of a curve.");
        var repairs = Flags.Word("--repairs", "FILE.csv", "For quotes: write the changes that free even their middles of arbitrage.");
        var quotes = new QuoteOptions();

        // Scripts give the same store to every command, so it is accepted although nothing is stored.
        return Commands.Create(
            "inspect",
            terminal,
            common,
            [file, instrument, repairs, .. quotes.ForMarket, .. common.Reading.WithSpot, .. common.ForResult],
            session =>
            {
                var path = session.Get(file)!;
                var output = session.Get(repairs) is { } name ? new OutputFile(session.CheckInput(name)) : null;
                if (output?.IsSameFileAs(path) is true)
                {
                    throw new InputException("--repairs names the input file, which would be overwritten.");
                }

                var market = new MarketOverrides(
                    null,
                    session.Get(quotes.Rate),
                    session.Get(quotes.Dividend),
                    session.Get(quotes.Exercise));
                var scope = output is null ? RepairScope.Tradable : RepairScope.All;
                var inspection = Inspection.Of(session.ReadFile(path, session.Get(instrument)), own =>
                    ArbitrageFindings.Of(own, market, scope));
                output?.Write(writer => CsvTable.Write(writer, ArbitrageFindings.Repairs(inspection.Instruments)));
                return Task.FromResult(session.Show(inspection, inspection.Describe, inspection.Export));
            });
    }
}
