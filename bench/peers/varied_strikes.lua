-- For wrk: asks for another strike each time, so that no answer could be remembered. The requests are built beforehand.
local requests, position = {}, 0

-- The one argument is the spot; strikes run from 80% to 120% of it.
function init(arguments)
  for index = 1, 5000 do
    requests[index] = wrk.format(nil, wrk.path .. string.format("%.3f", arguments[1] * (0.8 + index * 0.00008)))
  end
end

function request()
  position = position % #requests + 1
  return requests[position]
end
