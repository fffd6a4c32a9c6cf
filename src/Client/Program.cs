using CalGrid.Client.Commands;
using CalGrid.Client.Output;

return await CommandLine.RunAsync(args, Terminal.OfConsole(), CancellationToken.None);
