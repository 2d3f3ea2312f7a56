-- Turns the attributes that demography.publish.formats.pdf.markup sets into calls of template.typ.

local function inline(code) return pandoc.RawInline("typst", code) end
local function block(code) return pandoc.RawBlock("typst", code) end

function Span(span)
  local given = span.attributes
  if given.raw then return inline(given.raw .. ";") end
  if given.math then return pandoc.Math("InlineMath", given.math) end
  if given.call then
    return { inline("#" .. given.call .. "[") } .. span.content .. { inline("];") }
  end
end

function Div(div)
  local given = div.attributes
  if given.raw then return block(given.raw) end
  if given.math then
    local formula = pandoc.Math("DisplayMath", given.math)
    return pandoc.Plain { inline('#formula("' .. given.number .. '")['), formula, inline("]") }
  end
  if not given.call then return nil end
  local opening = "#" .. given.call .. "["
  if given.each then -- every child is an argument of its own
    local parts = pandoc.Inlines { inline("#" .. given.call) }
    for _, child in ipairs(div.content) do
      parts:extend({ inline("[") } .. pandoc.utils.blocks_to_inlines { child } .. { inline("]") })
    end
    return pandoc.Plain(parts)
  end
  if #div.content == 0 then return pandoc.Plain { inline(opening .. "]") } end
  if #div.content == 1 and (div.content[1].t == "Plain" or div.content[1].t == "Para") then
    return pandoc.Plain({ inline(opening) } .. div.content[1].content .. { inline("]") })
  end
  return { block(opening) } .. div.content .. { block("]") }
end

-- Words with characters that mean something to Typst go in as strings, so they stay text.
function Str(word)
  if word.text:find("[/=+~\\#@$<>%[%]*_`]") or word.text:find("%-%-") or word.text:find("^%d+%.$") then
    return inline('#"' .. word.text:gsub('[\\"]', "\\%0") .. '";')
  end
end
