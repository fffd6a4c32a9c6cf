using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;
using CalGrid.Silo;

namespace CalGrid.Client.Commands;

/// <summary>Every command of the tool, in the order of its help.</summary>
internal static class CommandList
{
    private static readonly Entry[] Entries =
    [
        new("calibrate", "Fit models to market data, and store the fits.", CalibrateCommand.Build),
        new("price",
            "Price options, with their Greeks and implied volatilities, from a stored fit or from given parameters.",
            PriceCommand.Build),
        new("swaptions",
            "Price caps, floors, and European or Bermudan swaptions, from a stored fit or from given parameters.",
            SwaptionsCommand.Build),
        new("mortgages",
            "Value mortgage pools: price or option-adjusted spread, the grid of shocks, duration, convexity and option cost.",
            MortgagesCommand.Build),
        new("forecast",
            "Give the density of the next return, or of a rate, from a stored fit, with its quantiles and risk.",
            ForecastCommand.Build),
        new("update",
            "Move stored fits through new observations without a refit, so that forecasts follow the last close.",
            UpdateCommand.Build),
        new("regimes",
            "Give the filtered, smoothed and most likely regime of each return of a stored fit.",
            RegimesCommand.Build),
        new("compare",
            "Score the density forecasts of models out of sample, test their differences, and rank them.",
            CompareCommand.Build),
        new("backtest",
            "Refit models through a history: test their value at risk, or their next-day prices and hedges.",
            BacktestCommand.Build),
        new("pricing-errors",
            "Price a chain of quotes from stored fits, and give their relative errors (AARPE) by moneyness.",
            PricingErrorsCommand.Build),
        new("simulate",
            "Draw paths of returns or trades from a stored fit or from given parameters.",
            SimulateCommand.Build),
        new("hedge",
            "Measure what hedging leaves to chance: the error of N delta hedges, a margin for random volatility, and the stop-loss hedge.",
            HedgeCommand.Build),
        new("risk",
            "Measure the value at risk and expected shortfall of a book, from its instruments' stored fits and histories.",
            RiskCommand.Build),
        new("optimize",
            "Find the portfolio that best tracks a benchmark, with minimum trades, lots and limits on names.",
            OptimizeCommand.Build),
        new("inspect", "Show how a file is read, what it holds, and what looks wrong in it.", InspectCommand.Build),
        new("run", "Run requests from a JSON file.", RunCommand.Build),
        new("models", "List the models, or describe one.", ModelsCommand.Build),
        new("fits", "Look at stored fits, and choose the current one.", FitsCommand.Build),
        new("jobs", "Look at jobs, stop them and continue them.", JobsCommand.Build),
        new("prune", "Delete old jobs and fits, and the datasets that nothing uses any more.", PruneCommand.Build),
        new("serve",
            "Serve the HTTP API and the dashboard, on an embedded silo or for a cluster.",
            ServeCommand.Build),
        new("silo", SiloCommand.Help, _ => SiloCommand.AddTo(new Command("silo"), RequestFormat.Standard)),
    ];

    public static IEnumerable<string> Names => Entries.Select(entry => entry.Name);

    /// <summary>The root with all commands. Options take time to build, so only a command that the arguments name gets its own.</summary>
    public static RootCommand Build(Terminal terminal, string[] arguments)
    {
        var root = new RootCommand("CalGrid turns market data files into fitted models and prices.");
        foreach (var entry in Entries)
        {
            var command = Array.IndexOf(arguments, entry.Name) >= 0 ? entry.Build(terminal) : new Command(entry.Name);
            command.Description = entry.Summary;
            root.Add(command);
        }

        return root;
    }

    private sealed record Entry(string Name, string Summary, Func<Terminal, Command> Build);
}
