using CalGrid.Client;
using CalGrid.Client.Commands;
using CalGrid.Client.Output;

using var profile = StartupProfile.Start(args);
return CommandLine.RunAsync(args, Terminal.OfConsole(), CancellationToken.None).GetAwaiter().GetResult();

// Declared here, since ASP.NET Core would otherwise make the entry point public.
internal sealed partial class Program;
