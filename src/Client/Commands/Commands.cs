using System.CommandLine;
using CalGrid.Client.Grids;
using CalGrid.Client.Output;
using CalGrid.Grains.Telemetry;
using CalGrid.Silo;

namespace CalGrid.Client.Commands;

/// <summary>Puts commands together.</summary>
internal static class Commands
{
    /// <summary>A command of the <see cref="CommandList"/>, which gives it its help.</summary>
    public static Command Create(
        string name, Terminal terminal, CommonOptions common, IEnumerable<Symbol> inputs, Func<Session, Task<int>> action) =>
        Create(name, "", terminal, common, inputs, action);

    /// <summary>A command whose action gets a <see cref="Session"/>, and gives the exit code.</summary>
    public static Command Create(
        string name,
        string help,
        Terminal terminal,
        CommonOptions common,
        IEnumerable<Symbol> inputs,
        Func<Session, Task<int>> action)
    {
        var command = new Command(name, help);
        foreach (var input in inputs)
        {
            if (input is Option option)
            {
                command.Add(option);
            }
            else
            {
                command.Add((Argument)input);
            }
        }

        command.SetAction(async (parsed, cancellation) =>
        {
            using var telemetry = TelemetryExport.IsWanted ? TelemetryExport.Start(servesMetrics: false) : null;
            using var span = telemetry is null ? null : GridTraces.Source.StartActivity($"calgrid {name}");
            while (true)
            {
                await using var session = new Session(parsed, common, terminal, cancellation);
                try
                {
                    return await action(session);
                }
                catch (StoreServedException served)
                {
                    terminal.Say($"{served.Message} The command goes there.");
                }
            }
        });
        return command;
    }
}
